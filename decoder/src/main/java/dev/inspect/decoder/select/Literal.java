package dev.inspect.decoder.select;

import dev.inspect.decoder.text.Finder;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Finds fixed bytes, testing eight places at a time for the first and the last of them. */
final class Literal implements Finder {
  private static final VarHandle LONG =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long ONES = 0x0101_0101_0101_0101L;

  private final byte[] wanted;
  private final boolean ignoreCase;
  private int start;

  Literal(byte[] wanted, boolean ignoreCase) {
    this.wanted = wanted.clone();
    this.ignoreCase = ignoreCase;
    for (int i = 0; i < wanted.length; i++) {
      this.wanted[i] = fold(wanted[i]);
    }
  }

  @Override
  public boolean find(byte[] data, int at, int end, int from) {
    int span = wanted.length - 1;
    int stop = end - span;
    long caseBits = ignoreCase ? ONES * 0x20 : 0;
    long first = ONES * (wanted[0] & 0xff) | caseBits;
    long last = ONES * (wanted[span] & 0xff) | caseBits;
    int i = from;
    // The last word may reach past the end, where the array has room, and its hits there are
    // dropped.
    int words = Math.min(stop, data.length - span - (Long.BYTES - 1));
    for (; i < words; i += Long.BYTES) {
      long differs =
          (((long) LONG.get(data, i) | caseBits) ^ first)
              | (((long) LONG.get(data, i + span) | caseBits) ^ last);
      for (long hits = (differs - ONES) & ~differs & (ONES << 7); hits != 0; hits &= hits - 1) {
        int hit = i + (Long.numberOfTrailingZeros(hits) >> 3);
        if (hit < stop && matches(data, hit)) {
          return true;
        }
      }
    }
    for (; i < stop; i++) {
      if (matches(data, i)) {
        return true;
      }
    }
    return false;
  }

  private boolean matches(byte[] data, int at) {
    for (int i = 0; i < wanted.length; i++) {
      if (fold(data[at + i]) != wanted[i]) {
        return false;
      }
    }
    start = at;
    return true;
  }

  private byte fold(byte b) {
    return ignoreCase && b >= 'A' && b <= 'Z' ? (byte) (b | 0x20) : b;
  }

  @Override
  public int start() {
    return start;
  }

  @Override
  public int end() {
    return start + wanted.length;
  }
}
