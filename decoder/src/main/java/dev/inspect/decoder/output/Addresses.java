package dev.inspect.decoder.output;

import static dev.inspect.capture.Wire.u16;
import static dev.inspect.capture.Wire.u8;

/** Addresses as text. An IP address is told by its length: 4 or 16 bytes. */
public final class Addresses {
  private static final int GROUPS = 8;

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
      ipv6(out, data, at);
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
      ipv6(out.put('['), data, at);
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
    byte[] bytes = out.reserve(16);
    int size = out.size;
    for (int i = 0; i < 4; i++) {
      int octet = u8(data, at + i);
      if (octet >= 100) {
        bytes[size++] = (byte) ('0' + octet / 100);
      }
      if (octet >= 10) {
        bytes[size++] = (byte) ('0' + octet / 10 % 10);
      }
      bytes[size++] = (byte) ('0' + octet % 10);
      bytes[size++] = '.';
    }
    out.size = size - 1;
  }

  /** RFC 5952: the first longest run of two or more zero groups becomes "::". */
  private static void ipv6(Buffer out, byte[] data, int at) {
    int runStart = GROUPS;
    int runLength = 1;
    for (int i = 0, zeros = 0; i < GROUPS; i++) {
      zeros = u16(data, at + 2 * i) == 0 ? zeros + 1 : 0;
      if (zeros > runLength) {
        runLength = zeros;
        runStart = i + 1 - zeros;
      }
    }
    if (runStart == 0 && runLength == 5 && u16(data, at + 10) == 0xffff) {
      ipv4(out.ascii("::ffff:"), data, at + 12);
      return;
    }
    byte[] bytes = out.reserve(5 * GROUPS + 1);
    int size = out.size;
    for (int i = 0; i < GROUPS; ) {
      if (i == runStart) {
        bytes[size++] = ':';
        i += runLength;
        if (i == GROUPS) {
          bytes[size++] = ':';
        }
        continue;
      }
      if (i > 0) {
        bytes[size++] = ':';
      }
      int group = u16(data, at + 2 * i++);
      for (int shift = (31 - Integer.numberOfLeadingZeros(group | 1)) & 12;
          shift >= 0;
          shift -= 4) {
        bytes[size++] = Buffer.HEX[(group >> shift) & 15];
      }
    }
    out.size = size;
  }
}
