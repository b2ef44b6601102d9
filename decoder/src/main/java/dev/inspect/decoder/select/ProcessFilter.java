package dev.inspect.decoder.select;

import dev.inspect.capture.linux.Program;
import dev.inspect.capture.linux.SocketOwners;
import dev.inspect.decoder.packet.Endpoints;
import dev.inspect.decoder.packet.Packet;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Names the local program on each packet: the sender, or else the receiver. Given a name or an id,
 * it passes only the packets that have that program at one end.
 */
public final class ProcessFilter implements Predicate<Packet> {
  private final SocketOwners owners;
  private final List<String> wanted;
  private final @Nullable Predicate<Program> among;

  /** With nothing {@code wanted}, and no programs to choose {@code among}, every packet passes. */
  public ProcessFilter(
      SocketOwners owners, List<String> wanted, @Nullable Predicate<Program> among) {
    this.owners = owners;
    this.wanted = List.copyOf(wanted);
    this.among = among;
  }

  @Override
  public boolean test(Packet packet) {
    Packet quoted = packet.quoted();
    Endpoints ends = (quoted == null ? packet : quoted).endpoints();
    boolean named =
        ends.sourcePort() != Endpoints.NO_PORT
            && (name(packet, ends, true) || name(packet, ends, false));
    return named || (wanted.isEmpty() && among == null);
  }

  private boolean name(Packet packet, Endpoints ends, boolean sender) {
    List<Program> programs =
        owners.find(
            packet.frame().time(),
            ends.protocol() == Endpoints.TCP,
            sender,
            ends.data(),
            ends.addressLength(),
            sender ? ends.source() : ends.destination(),
            sender ? ends.sourcePort() : ends.destinationPort(),
            sender ? ends.destination() : ends.source(),
            sender ? ends.destinationPort() : ends.sourcePort());
    for (Program program : programs) {
      if ((among == null || among.test(program))
          && (wanted.isEmpty() || wanted.stream().anyMatch(program::is))) {
        packet.owner(program.name(), program.pid());
        return true;
      }
    }
    return false;
  }
}
