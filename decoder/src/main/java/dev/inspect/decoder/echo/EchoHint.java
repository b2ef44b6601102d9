package dev.inspect.decoder.echo;

import dev.inspect.decoder.packet.Endpoints;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.packet.PacketSink;
import dev.inspect.decoder.select.Ports;
import java.io.IOException;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** Notices, once, that this host turns datagrams away from a watched port, which an echo cures. */
public final class EchoHint implements PacketSink {
  private final Ports watched;
  private final IntConsumer onClosedPort;
  private @Nullable LocalAddresses addresses;
  private boolean given;

  public EchoHint(Ports watched, IntConsumer onClosedPort) {
    this.watched = watched;
    this.onClosedPort = onClosedPort;
  }

  @Override
  public void packet(Packet packet) throws IOException {
    Packet quoted = packet.quoted();
    if (given || quoted == null || !isPortUnreachable(packet)) {
      return;
    }
    Endpoints ends = quoted.endpoints();
    if (ends.protocol() != Endpoints.UDP || !watched.contains(ends.destinationPort())) {
      return;
    }
    if (addresses == null) {
      addresses = new LocalAddresses();
    }
    if (addresses.owner(ends, packet.frame().link().name()) >= 0) {
      given = true;
      onClosedPort.accept(ends.destinationPort());
    }
  }

  private static boolean isPortUnreachable(Packet icmp) {
    return icmp.endpoints().ipVersion() == 6
        ? icmp.icmpType() == 1 && icmp.icmpCode() == 4
        : icmp.icmpType() == 3 && icmp.icmpCode() == 3;
  }
}
