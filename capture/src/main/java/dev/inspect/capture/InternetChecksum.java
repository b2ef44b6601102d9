package dev.inspect.capture;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** The ones' complement sum of RFC 1071. */
public final class InternetChecksum {
  private static final VarHandle LONG =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private InternetChecksum() {}

  /** Sums bytes as 16-bit words. The sum may be taken in either byte order and swapped after. */
  public static int sum(byte[] data, int at, int length) {
    long sum = 0;
    int end = at + length;
    int i = at;
    // The launcher turns the compiler's unrolling off.
    for (; i < end - 31; i += 4 * Long.BYTES) {
      sum += halves(data, i) + halves(data, i + 8) + halves(data, i + 16) + halves(data, i + 24);
    }
    for (; i < end - 7; i += Long.BYTES) {
      sum += halves(data, i);
    }
    long rest = 0;
    if (data.length - i >= Long.BYTES) {
      rest = (long) LONG.get(data, i) & ((1L << (8 * (end - i))) - 1);
    } else {
      for (int shift = 0; i < end; i++, shift += 8) {
        rest |= (data[i] & 0xffL) << shift;
      }
    }
    sum += (rest & 0xffff_ffffL) + (rest >>> 32);
    return Integer.reverseBytes(fold(sum)) >>> 16;
  }

  private static long halves(byte[] data, int at) {
    long word = (long) LONG.get(data, at);
    return (word & 0xffff_ffffL) + (word >>> 32);
  }

  /** Folds a sum into 16 bits. */
  public static int fold(long sum) {
    long folded = (sum & 0xffff_ffffL) + (sum >>> 32);
    folded = (folded & 0xffff) + (folded >>> 16);
    folded = (folded & 0xffff) + (folded >>> 16);
    return (int) ((folded & 0xffff) + (folded >>> 16));
  }
}
