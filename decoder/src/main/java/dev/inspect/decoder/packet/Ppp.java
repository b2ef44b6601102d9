package dev.inspect.decoder.packet;

import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import org.jspecify.annotations.Nullable;

/** PPP (RFC 1661, 1662): {@code | ff 03, if framed | protocol 2, or 1 if it is odd |}. */
final class Ppp extends Layer {
  private static final Field PROTOCOL = Field.number("protocol", "The PPP number of what follows.");

  static final Ppp LAYER = new Ppp();

  private Ppp() {
    super("PPP", "ppp", null);
  }

  @Override
  @Nullable Layer decode(Cursor in, Packet packet) {
    int framing = in.remaining() >= 2 && in.u16(0) == 0xff03 ? 2 : 0;
    if (!in.has(framing + 2)) {
      return null;
    }
    int protocol = protocol(in.take(this, framing + 2 - (in.u8(framing) & 1)));
    return switch (protocol) {
      case 0x21 -> Ipv4.LAYER;
      case 0x57 -> Ipv6.LAYER;
      case 0x281, 0x283 -> Mpls.LAYER;
      default -> Layers.named(Layers.hexName("ppp", protocol), packet);
    };
  }

  private static int protocol(Header header) {
    return header.length % 2 == 1 ? header.u8(header.length - 1) : header.u16(header.length - 2);
  }

  @Override
  void describe(Header header, FieldVisitor out) {
    out.code(PROTOCOL, protocol(header), 4);
  }
}
