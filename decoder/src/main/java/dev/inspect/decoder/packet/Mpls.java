package dev.inspect.decoder.packet;

import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import org.jspecify.annotations.Nullable;

/** One MPLS label (RFC 3032): {@code | label 20 bits | class 3 | bottom 1 | TTL 8 |}. */
final class Mpls extends Layer {
  private static final Field LABEL = Field.number("label", "The label.");
  private static final Field TRAFFIC_CLASS = Field.number("traffic_class", "The class of service.");
  private static final Field TTL = Field.number("ttl", "The time to live.");

  static final Mpls LAYER = new Mpls();
  private static final int HEADER = 4;
  private static final int CONTROL_WORD = 4;

  private Mpls() {
    super("MPLS", "mpls", null);
  }

  @Override
  @Nullable Layer decode(Cursor in, Packet packet) {
    if (!in.has(HEADER)) {
      return null;
    }
    if ((in.take(this, HEADER).u8(2) & 1) == 0) {
      return this;
    }
    // Nothing names what follows. By RFC 4385, its first four bits tell IP from a pseudowire.
    int first = in.remaining() > 0 ? in.u8(0) >> 4 : -1;
    // The next twelve are ignored on receipt (RFC 4448), but a bare frame may start like that too.
    if (first == 0
        && in.remaining() >= CONTROL_WORD + Ethernet.HEADER
        && (in.u16(0) == 0 || Ethernet.fits(in, CONTROL_WORD))) {
      in.at += CONTROL_WORD;
      return Ethernet.LAYER;
    }
    return first == 4 || first == 6 ? Layers.forIpVersion(packet) : null;
  }

  static int label(Header header) {
    return (int) (header.u32(0) >> 12);
  }

  @Override
  void describe(Header header, FieldVisitor out) {
    out.number(LABEL, label(header));
    out.number(TRAFFIC_CLASS, header.u8(2) >> 1 & 7);
    out.number(TTL, header.u8(3));
  }
}
