package dev.inspect.decoder.packet;

import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.record.Schema;
import org.jspecify.annotations.Nullable;

/** Ethernet II and IEEE 802.3: {@code | destination 6 | source 6 | type or length 2 |}. */
final class Ethernet extends Layer {
  private static final Schema FIELDS = new Schema();
  private static final Field SRC =
      FIELDS.add(Field.address("src", "The sender's hardware address."));
  private static final Field DST =
      FIELDS.add(Field.address("dst", "The receiver's hardware address."));
  private static final Field TYPE_FIELD =
      FIELDS.add(Field.number("type", "The EtherType, or the length of an 802.3 frame."));
  static final Field FIELD = Field.object("eth", "The Ethernet header.", FIELDS);

  static final Ethernet LAYER = new Ethernet();
  static final int DESTINATION = 0;
  static final int SOURCE = 6;
  static final int ADDRESS = 6;
  static final int HEADER = 14;
  static final int TYPE = 12;

  private Ethernet() {
    super("Ethernet", "eth", FIELD);
  }

  /** Whether a header of one of the usual types lies this far ahead. */
  static boolean fits(Cursor in, int at) {
    int type = in.remaining() < at + HEADER ? 0 : in.u16(at + TYPE);
    return type == Layers.IPV4 || type == Layers.IPV6 || type == Layers.ARP || Vlan.isTag(type);
  }

  @Override
  @Nullable Layer decode(Cursor in, Packet packet) {
    return in.has(HEADER) ? Layers.forTypeOrLength(in.take(this, HEADER).u16(TYPE), packet) : null;
  }

  @Override
  void describe(Header header, FieldVisitor out) {
    out.mac(SRC, header.data, header.at + SOURCE, ADDRESS);
    out.mac(DST, header.data, header.at + DESTINATION, ADDRESS);
    out.code(TYPE_FIELD, header.u16(TYPE), 4);
  }
}
