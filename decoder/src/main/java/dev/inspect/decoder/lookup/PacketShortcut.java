package dev.inspect.decoder.lookup;

import dev.inspect.decoder.packet.Endpoints;
import dev.inspect.decoder.packet.Packet;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads the commonest of a packet's own fields straight from it, which spares describing it. */
final class PacketShortcut extends Accessor {
  private enum Part {
    SRC,
    DST,
    SPORT,
    DPORT,
    LEN
  }

  private final Part part;
  private final FieldScope scope;
  private final Values values = new Values();

  private PacketShortcut(Part part, FieldScope scope) {
    super(
        part == Part.SRC || part == Part.DST
            ? Set.of(ValueType.IPV4, ValueType.IPV6)
            : Set.of(ValueType.NUMBER));
    this.part = part;
    this.scope = scope;
  }

  static @Nullable Accessor find(String name, FieldScope scope) {
    for (Part part : Part.values()) {
      if (part.name().toLowerCase(Locale.ROOT).equals(name)) {
        return new PacketShortcut(part, scope);
      }
    }
    return null;
  }

  @Override
  public Values read() {
    Packet packet = scope.packet();
    Endpoints ends = packet.endpoints();
    values.clear();
    if (part == Part.LEN) {
      values.add(ValueType.NUMBER, packet.frame().length());
    } else if (part == Part.SRC || part == Part.DST) {
      int length = ends.addressLength();
      if (length > 0) {
        int at = part == Part.SRC ? ends.source() : ends.destination();
        values.add(length == 4 ? ValueType.IPV4 : ValueType.IPV6, ends.data(), at, length);
      }
    } else if (ends.sourcePort() != Endpoints.NO_PORT && packet.kind() != Packet.Kind.FRAGMENT) {
      values.add(ValueType.NUMBER, part == Part.SPORT ? ends.sourcePort() : ends.destinationPort());
    }
    return values;
  }
}
