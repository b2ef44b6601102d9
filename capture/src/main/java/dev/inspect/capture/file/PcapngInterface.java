package dev.inspect.capture.file;

import static dev.inspect.capture.Wire.u8;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inspect.capture.Frame;
import dev.inspect.capture.Link;
import java.io.Serializable;
import java.math.BigInteger;
import org.jspecify.annotations.Nullable;

/**
 * What an interface description block says: {@code | link type 2 | 0 2 | snaplen 4 | options |}.
 *
 * @param resolution a time unit of 10^-n seconds, or with the top bit set 2^-n
 * @param offset seconds to add to each time
 */
record PcapngInterface(Link link, int resolution, long offset) implements Serializable {
  private static final int OPTIONS = 16;
  private static final int MAX_TEXT = 256;
  private static final long SECOND = 1_000_000_000;

  /** Reads the block of {@code length} bytes in the window. A damaged option ends the options. */
  static PcapngInterface read(Input in, int length, PcapngComments comments) {
    String name = null;
    String description = null;
    int resolution = 6;
    long offset = 0;
    for (int at = OPTIONS; at + 8 <= length; at += 4 + Pcapng.padded(in.u16(at + 2))) {
      int code = in.u16(at);
      int size = in.u16(at + 2);
      if (code == Pcapng.END_OF_OPTIONS || at + 8 + size > length) {
        break;
      } else if (code == Pcapng.NAME) {
        name = text(in, at + 4, size);
      } else if (code == Pcapng.DESCRIPTION) {
        description = text(in, at + 4, size);
      } else if (code == Pcapng.RESOLUTION && size == 1) {
        resolution = u8(in.data, in.at + at + 4);
      } else if (code == Pcapng.OFFSET && size == 8) {
        offset = in.i64(at + 4);
      }
    }
    int snaplen =
        in.u32(12) == 0 ? Integer.MAX_VALUE : (int) Math.min(in.u32(12), Integer.MAX_VALUE);
    Link link = new Link(in.u16(8), name, snaplen, description, comments.ofHeader(OPTIONS, length));
    return new PcapngInterface(link, resolution, offset);
  }

  private static @Nullable String text(Input in, int at, int size) {
    int length = 0;
    while (length < Math.min(size, MAX_TEXT) && in.data[in.at + at + length] != 0) {
      length++;
    }
    return length == 0 ? null : new String(in.data, in.at + at, length, UTF_8);
  }

  /** Turns a count of units into nanoseconds; outside the years 1678 to 2262 there is no time. */
  long time(long units) {
    if (offset == 0 && units >= 0) {
      if (resolution == 9) {
        return units;
      }
      if (resolution == 6 && units <= Long.MAX_VALUE / 1000) {
        return units * 1000;
      }
    }
    BigInteger count = new BigInteger(Long.toUnsignedString(units));
    BigInteger scaled = count.multiply(BigInteger.valueOf(SECOND));
    BigInteger nanos =
        (resolution < 0x80
                ? scaled.divide(BigInteger.TEN.pow(resolution))
                : scaled.shiftRight(resolution & 0x7f))
            .add(BigInteger.valueOf(offset).multiply(BigInteger.valueOf(SECOND)));
    return nanos.bitLength() < Long.SIZE ? nanos.longValue() : Frame.NO_TIME;
  }
}
