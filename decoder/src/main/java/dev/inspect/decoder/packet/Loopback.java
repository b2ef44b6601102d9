package dev.inspect.decoder.packet;

import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import org.jspecify.annotations.Nullable;

/** BSD loopback: {@code | address family 4 |}, in the byte order of the host that captured. */
final class Loopback extends Layer {
  private static final Field FAMILY =
      Field.number("family", "The address family, as the capturing host numbers it.");

  static final Loopback LAYER = new Loopback();
  private static final int HEADER = 4;

  private Loopback() {
    super("Loopback", "loopback", null);
  }

  @Override
  @Nullable Layer decode(Cursor in, Packet packet) {
    if (!in.has(HEADER)) {
      return null;
    }
    // BSD's serial and ISDN drivers give this link type to frames with a header of their own.
    if (in.u16(0) == 0xff03 || CiscoHdlc.fits(in)) {
      return in.u8(0) == 0xff ? Ppp.LAYER : CiscoHdlc.LAYER;
    }
    long family = family(in.take(this, HEADER));
    // IPv6 is 10 on Linux, 23 on Windows, 24 on NetBSD and OpenBSD, 28 on FreeBSD, 30 on macOS.
    boolean ipv6 = family == 10 || family == 23 || family == 24 || family == 28 || family == 30;
    return family == 2 ? Ipv4.LAYER : ipv6 ? Ipv6.LAYER : Layers.named("family-" + family, packet);
  }

  private static long family(Header header) {
    long value = header.u32(0);
    return value > 0xffff ? Integer.toUnsignedLong(Integer.reverseBytes((int) value)) : value;
  }

  @Override
  void describe(Header header, FieldVisitor out) {
    out.number(FAMILY, family(header));
  }
}
