package dev.inspect.decoder.packet;

import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import org.jspecify.annotations.Nullable;

/** An IEEE 802.1Q or 802.1ad tag: {@code | priority 3 bits, drop 1, id 12 | type 2 |}. */
final class Vlan extends Layer {
  private static final Field ID = Field.number("id", "The VLAN.");
  private static final Field PRIORITY = Field.number("priority", "The class of service.");
  private static final Field TYPE_FIELD = Field.number("type", "The EtherType of what follows.");

  static final Vlan LAYER = new Vlan();
  private static final int HEADER = 4;
  private static final int TYPE = 2;

  private Vlan() {
    super("VLAN", "vlan", null);
  }

  @Override
  @Nullable Layer decode(Cursor in, Packet packet) {
    if (!in.has(HEADER)) {
      return null;
    }
    Header header = in.take(this, HEADER);
    // Id 0 only carries a priority.
    if (id(header) != 0) {
      packet.narrowScope(id(header));
    }
    return Layers.forTypeOrLength(header.u16(TYPE), packet);
  }

  static int id(Header header) {
    return header.u16(0) & 0xfff;
  }

  @Override
  void describe(Header header, FieldVisitor out) {
    out.number(ID, id(header));
    out.number(PRIORITY, header.u8(0) >> 5);
    out.code(TYPE_FIELD, header.u16(TYPE), 4);
  }
}
