package dev.inspect.decoder.packet;

import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import org.jspecify.annotations.Nullable;

/**
 * GTP-U (3GPP TS 29.281, section 5), where it carries a user's packet.
 *
 * <pre>
 * | version 3 bits, 1, reserved, E, S, PN | type | length 2 | TEID 4 |
 * | sequence 2 | N-PDU | next extension |                  with any of E, S and PN
 * | size in 4s | contents | next extension |               for each extension
 * </pre>
 */
final class Gtp extends UdpTunnel {
  private static final Field TEID = Field.number("teid", "The receiver's end of the tunnel.");

  static final Gtp LAYER = new Gtp();

  private static final int HEADER = 8;
  private static final int LONG_HEADER = 12;
  private static final int VERSION_1 = 0x30;
  private static final int OPTIONAL = 0x07;
  private static final int EXTENDED = 0x04;
  private static final int USER_PACKET = 255;

  private Gtp() {
    super("GTP-U", "gtp");
  }

  @Override
  boolean fits(Cursor in) {
    if (in.remaining() < HEADER || (in.u8(0) & 0xf0) != VERSION_1 || in.u8(1) != USER_PACKET) {
      return false;
    }
    int size = size(in);
    return size > 0 && (in.u8(size) >> 4 == 4 || in.u8(size) >> 4 == 6);
  }

  /** The size with all extensions, or 0 unless they are whole and something follows them. */
  private static int size(Cursor in) {
    int size = (in.u8(0) & OPTIONAL) == 0 ? HEADER : LONG_HEADER;
    boolean extended = (in.u8(0) & EXTENDED) != 0;
    while (size < in.remaining() && extended && in.u8(size - 1) != 0) {
      if (in.u8(size) == 0) {
        return 0;
      }
      size += 4 * in.u8(size);
    }
    return size < in.remaining() ? size : 0;
  }

  @Override
  @Nullable Layer decode(Cursor in, Packet packet) {
    // Each direction has a TEID of its own, so it cannot keep flows apart as a VNI does.
    long teid = in.take(this, size(in)).u32(4);
    return packet.enterTunnel(proto, teid, Layers.forIpVersion(packet));
  }

  @Override
  void describe(Header header, FieldVisitor out) {
    out.number(TEID, header.u32(4));
  }
}
