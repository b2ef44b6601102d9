package dev.inspect.decoder.packet;

import dev.inspect.decoder.output.Fields;
import dev.inspect.decoder.output.Key;
import org.jspecify.annotations.Nullable;

/** IEEE 802.2: {@code | DSAP | SSAP | control |}, and for SNAP {@code | OUI 3 | type 2 |}. */
final class Llc extends Layer {
  static final Llc LAYER = new Llc();
  private static final Key DSAP = Key.of("dsap");
  private static final Key SSAP = Key.of("ssap");
  private static final Key OUI = Key.of("oui");
  private static final int HEADER = 3;
  private static final int SNAP_HEADER = 8;
  private static final int SAP_IP = 0x06;
  private static final int SAP_SPANNING_TREE = 0x42;

  private Llc() {
    super("LLC", "llc", Key.of("llc"));
  }

  @Override
  @Nullable Layer decode(Cursor in, Packet packet) {
    if (!in.has(HEADER)) {
      return null;
    }
    if (in.u16(0) != 0xaaaa || in.u8(2) != 3) {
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
  void describe(Header header, Fields out) {
    out.code(DSAP, header.u8(0), 2);
    out.code(SSAP, header.u8(1), 2);
    if (header.length == SNAP_HEADER) {
      out.code(OUI, oui(header), 6);
      out.code(Key.TYPE, header.u16(6), 4);
    }
  }
}
