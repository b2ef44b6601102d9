package dev.inspect.decoder.select;

import dev.inspect.decoder.packet.Endpoints;
import dev.inspect.decoder.packet.Packet;
import java.util.List;
import java.util.function.Predicate;

/**
 * A filter on what packets hold. The ports combine with OR, and everything else with AND. It looks
 * at every level of a tunnel, and at the packet that an ICMP error quotes.
 *
 * @param hosts any of these, at either end; none means all
 * @param ipVersion 4 or 6, or 0 for everything
 */
public record Selection(Ports udp, Ports tcp, List<Network> hosts, int ipVersion)
    implements Predicate<Packet> {
  public static final Selection ALL = new Selection(Ports.NONE, Ports.NONE, List.of(), 0);

  public boolean isAll() {
    return !hasPorts() && hosts.isEmpty() && ipVersion == 0;
  }

  boolean hasPorts() {
    return !udp.isEmpty() || !tcp.isEmpty();
  }

  @Override
  public boolean test(Packet packet) {
    if (isAll()) {
      return true;
    }
    boolean port = !hasPorts();
    boolean host = hosts.isEmpty();
    boolean version = ipVersion == 0;
    for (Packet part = packet; part != null; part = part.quoted()) {
      for (int level = part.tunnels(); level >= 0; level--) {
        Endpoints ends = part.endpoints(level);
        port = port || matchesPort(ends);
        host = host || matchesHost(ends);
        version = version || ends.ipVersion() == ipVersion;
      }
    }
    return port && host && version;
  }

  private boolean matchesPort(Endpoints ends) {
    Ports ports =
        switch (ends.protocol()) {
          case Endpoints.UDP -> udp;
          case Endpoints.TCP -> tcp;
          default -> Ports.NONE;
        };
    if (ends.sourcePort() == Endpoints.NO_PORT) {
      return ports.isAny();
    }
    return ports.contains(ends.sourcePort()) || ports.contains(ends.destinationPort());
  }

  private boolean matchesHost(Endpoints ends) {
    for (int i = 0; i < hosts.size(); i++) {
      Network host = hosts.get(i);
      if (host.contains(ends.data(), ends.source(), ends.addressLength())
          || host.contains(ends.data(), ends.destination(), ends.addressLength())) {
        return true;
      }
    }
    return false;
  }

  /** Returns a BPF expression that passes every frame that this may match; "" passes all. */
  public String prefilter(int linkType) {
    return isAll() ? "" : Prefilter.of(this, linkType);
  }
}
