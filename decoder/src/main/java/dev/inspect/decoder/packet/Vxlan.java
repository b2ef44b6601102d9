package dev.inspect.decoder.packet;

import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import org.jspecify.annotations.Nullable;

/** VXLAN (RFC 7348, section 5): {@code | flags | 0 3 | VNI 3 | 0 |}, then Ethernet. */
final class Vxlan extends UdpTunnel {
  private static final Field VNI = Field.number("vni", "The virtual network.");

  static final Vxlan LAYER = new Vxlan();
  private static final int HEADER = 8;
  private static final int VALID = 0x08;

  private Vxlan() {
    super("VXLAN", "vxlan");
  }

  /**
   * The flag that says "the VNI is valid" must be set. The top one marks group policy, and the rest
   * are ignored on receipt; with those set, it is the frame inside that tells VXLAN from other
   * data.
   */
  @Override
  boolean fits(Cursor in) {
    return in.remaining() >= HEADER + Ethernet.HEADER
        && (in.u8(0) & VALID) != 0
        && ((in.u8(0) & 0x7f) == VALID || Ethernet.fits(in, HEADER));
  }

  @Override
  @Nullable Layer decode(Cursor in, Packet packet) {
    long vni = in.take(this, HEADER).u32(4) >> 8;
    packet.narrowScope(vni << 12);
    return packet.enterTunnel(proto, vni, Ethernet.LAYER);
  }

  @Override
  void describe(Header header, FieldVisitor out) {
    out.number(VNI, header.u32(4) >> 8);
  }
}
