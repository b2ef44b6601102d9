package dev.inspect.decoder.text;

import static dev.inspect.capture.Wire.u16;
import static dev.inspect.capture.Wire.u8;

/** Addresses as text. An IP address is told by its length: 4 or 16 bytes. */
public final class Addresses {
  private static final int GROUPS = 8;

  /** Each octet's digits and a dot, packed as by {@link Buffer#pack}. */
  private static final long[] OCTETS = new long[256];

  static {
    for (int i = 0; i < OCTETS.length; i++) {
      OCTETS[i] = Buffer.append(Buffer.SMALL[i], '.', 1);
    }
  }

  private Addresses() {}

  public static String ip(byte[] data, int at, int length) {
    Buffer out = new Buffer(48);
    ip(out, data, at, length);
    return out.toString();
  }

  public static void ip(Buffer out, byte[] data, int at, int length) {
    if (length == 4) {
      ipv4(out, data, at);
    } else {
      out.ipv6(data, at);
    }
  }

  /** Writes {@code 10.0.0.1:80} or {@code [::1]:80}; a negative port is left out. */
  public static void endpoint(Buffer out, byte[] data, int at, int length, int port) {
    if (port < 0) {
      ip(out, data, at, length);
    } else if (length == 4) {
      ipv4(out, data, at);
      out.put(':').number(port);
    } else {
      out.put('[').ipv6(data, at);
      out.put(']').put(':').number(port);
    }
  }

  public static void mac(Buffer out, byte[] data, int at, int length) {
    byte[] bytes = out.reserve(3 * length);
    int size = out.size;
    for (int i = 0; i < length; i++, size += 3) {
      Buffer.SHORT.set(bytes, size, Buffer.HEX_PAIRS[data[at + i] & 0xff]);
      bytes[size + 2] = ':';
    }
    out.size = length == 0 ? size : size - 1;
  }

  private static void ipv4(Buffer out, byte[] data, int at) {
    byte[] bytes = out.reserve(20);
    int size = out.size;
    for (int i = 0; i < 4; i++) {
      long octet = OCTETS[u8(data, at + i)];
      Buffer.LONG.set(bytes, size, octet);
      size += (int) (octet >>> 56);
    }
    out.size = size - 1;
  }

  /** RFC 5952: the first longest run of two or more zero groups becomes "::". */
  static void ipv6(Buffer out, byte[] data, int at) {
    int zeros = 0;
    for (int i = 0; i < GROUPS; i++) {
      zeros |= (u16(data, at + 2 * i) - 1) >>> 31 << i;
    }
    if ((zeros & 0x3f) == 0x1f && u16(data, at + 10) == 0xffff) {
      ipv4(out.ascii("::ffff:"), data, at + 12);
      return;
    }
    // Each step shortens every run by one, so the last bits left mark where the longest start.
    int starts = zeros;
    int run = 1;
    for (; (starts & starts >> 1) != 0; run++) {
      starts &= starts >> 1;
    }
    if (run == 1) {
      groups(out, data, at, GROUPS);
      return;
    }
    int start = Integer.numberOfTrailingZeros(starts);
    groups(out, data, at, start);
    groups(out.put(':').put(':'), data, at + 2 * (start + run), GROUPS - start - run);
  }

  private static void groups(Buffer out, byte[] data, int at, int count) {
    for (int i = 0; i < count; i++) {
      int group = u16(data, at + 2 * i);
      long text =
          Buffer.HEX_PAIRS[group >> 8]
              | (long) Buffer.HEX_PAIRS[group & 0xff] << 16
              | (long) ':' << 32;
      int zeros = (Integer.numberOfLeadingZeros(group | 1) - 16) >> 2;
      out.word(text >>> (8 * zeros), (i == count - 1 ? 4 : 5) - zeros);
    }
  }
}
