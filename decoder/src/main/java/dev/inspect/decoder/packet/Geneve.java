package dev.inspect.decoder.packet;

import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import org.jspecify.annotations.Nullable;

/**
 * Geneve (RFC 8926, section 3.4): {@code | version 2 bits, size of options in 4s | flags | protocol
 * 2 | VNI 3 | 0 | options |}.
 */
final class Geneve extends UdpTunnel {
  private static final Field VNI = Field.number("vni", "The virtual network.");
  private static final Field PROTOCOL = Field.number("protocol", "The EtherType of what follows.");
  private static final Field OPTIONS = Field.bytes("options", "The options, as sent.");

  static final Geneve LAYER = new Geneve();
  private static final int HEADER = 8;

  private Geneve() {
    super("Geneve", "geneve");
  }

  @Override
  boolean fits(Cursor in) {
    if (in.remaining() < HEADER || in.u8(0) >> 6 != 0 || in.remaining() < size(in)) {
      return false;
    }
    int type = in.u16(2);
    return type == 0x6558 || type == Layers.IPV4 || type == Layers.IPV6;
  }

  private static int size(Cursor in) {
    return HEADER + 4 * in.u8(0);
  }

  @Override
  @Nullable Layer decode(Cursor in, Packet packet) {
    Header header = in.take(this, size(in));
    long vni = header.u32(4) >> 8;
    packet.narrowScope(vni << 12);
    return packet.enterTunnel(proto, vni, Layers.forEtherType(header.u16(2), packet));
  }

  @Override
  void describe(Header header, FieldVisitor out) {
    out.number(VNI, header.u32(4) >> 8);
    out.code(PROTOCOL, header.u16(2), 4);
    if (header.length > HEADER) {
      out.bytes(OPTIONS, header.data, header.at + HEADER, header.length - HEADER);
    }
  }
}
