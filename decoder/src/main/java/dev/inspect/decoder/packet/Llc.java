package dev.inspect.decoder.packet;

import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.record.Schema;
import org.jspecify.annotations.Nullable;

/** IEEE 802.2: {@code | DSAP | SSAP | control |}, and for SNAP {@code | OUI 3 | type 2 |}. */
final class Llc extends Layer {
  private static final Schema FIELDS = new Schema();
  private static final Field DSAP =
      FIELDS.add(Field.number("dsap", "The receiver's service access point."));
  private static final Field SSAP =
      FIELDS.add(Field.number("ssap", "The sender's service access point."));
  private static final Field OUI =
      FIELDS.add(Field.number("oui", "SNAP: the organization that defines the type."));
  private static final Field TYPE =
      FIELDS.add(Field.number("type", "SNAP: the type of what follows."));
  static final Field FIELD = Field.object("llc", "The IEEE 802.2 header.", FIELDS);

  static final Llc LAYER = new Llc();
  private static final int HEADER = 3;
  private static final int SNAP_HEADER = 8;
  private static final int SAP_IP = 0x06;
  private static final int SAP_SPANNING_TREE = 0x42;

  private Llc() {
    super("LLC", "llc", FIELD);
  }

  static boolean isSnap(Cursor in, int at) {
    return in.remaining() >= at + HEADER && in.u16(at) == 0xaaaa && in.u8(at + 2) == 3;
  }

  @Override
  @Nullable Layer decode(Cursor in, Packet packet) {
    if (!in.has(HEADER)) {
      return null;
    }
    if (!isSnap(in, 0)) {
      int sap = in.take(this, HEADER).u8(0);
      return sap == SAP_IP
          ? Ipv4.LAYER
          : Layers.named(sap == SAP_SPANNING_TREE ? "stp" : proto, packet);
    }
    if (!in.has(SNAP_HEADER)) {
      return null;
    }
    Header header = in.take(this, SNAP_HEADER);
    // The type is an EtherType under the OUIs of RFC 1042 and IEEE 802.1H.
    int oui = oui(header);
    return oui == 0 || oui == 0xf8 ? Layers.forEtherType(header.u16(6), packet) : null;
  }

  private static int oui(Header header) {
    return (int) header.u32(2) & 0xff_ffff;
  }

  @Override
  void describe(Header header, FieldVisitor out) {
    out.code(DSAP, header.u8(0), 2);
    out.code(SSAP, header.u8(1), 2);
    if (header.length == SNAP_HEADER) {
      out.code(OUI, oui(header), 6);
      out.code(TYPE, header.u16(6), 4);
    }
  }
}
