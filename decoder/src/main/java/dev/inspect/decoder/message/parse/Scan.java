package dev.inspect.decoder.message.parse;

import dev.inspect.decoder.text.Utf8;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * Searches and conversions over captured bytes. Every range runs from {@code at} up to {@code end}.
 */
public final class Scan {
  private static final VarHandle LONG =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long ONES = 0x0101_0101_0101_0101L;

  private Scan() {}

  public static boolean isDigit(int b) {
    return b >= '0' && b <= '9';
  }

  /** Whether this is an ASCII letter, a digit, an underscore or one of {@code others}. */
  public static boolean isWord(int b, String others) {
    return (char) ((b | 0x20) - 'a') <= 'z' - 'a'
        || isDigit(b)
        || b == '_'
        || others.indexOf(b) >= 0;
  }

  public static boolean isSpace(int b) {
    return b == ' ' || b == '\t' || b == '\r' || b == '\n';
  }

  public static int skipSpace(byte[] data, int at, int end) {
    int i = at;
    while (i < end && isSpace(data[i])) {
      i++;
    }
    return i;
  }

  /** Returns the end of the range without the white space that ends it. */
  public static int trimEnd(byte[] data, int at, int end) {
    int i = end;
    while (i > at && isSpace(data[i - 1])) {
      i--;
    }
    return i;
  }

  /** Finds an ASCII character, eight bytes at a time, or returns -1. */
  public static int indexOf(byte[] data, int at, int end, char wanted) {
    int i = at;
    for (; i < end && data.length - i >= Long.BYTES; i += Long.BYTES) {
      long differs = (long) LONG.get(data, i) ^ (ONES * wanted);
      long hits = (differs - ONES) & ~differs & (ONES << 7);
      if (hits != 0) {
        int found = i + (Long.numberOfTrailingZeros(hits) >> 3);
        return found < end ? found : -1;
      }
    }
    for (; i < end; i++) {
      if (data[i] == wanted) {
        return i;
      }
    }
    return -1;
  }

  /** Reads a number with no sign, or returns -1 if that is not all there is or it is absurd. */
  public static long number(String digits, int radix) {
    long value = digits.isEmpty() ? -1 : 0;
    for (int i = 0; i < digits.length(); i++) {
      char c = digits.charAt(i);
      int digit = c < 0x80 ? Character.digit(c, radix) : -1;
      if (digit < 0 || value >= 1L << 56) {
        return -1;
      }
      value = value * radix + digit;
    }
    return value;
  }

  /** Reads a little-endian number of up to eight bytes. */
  public static long little(byte[] data, int at, int width) {
    long value = 0;
    for (int i = width - 1; i >= 0; i--) {
      value = value << 8 | (data[at + i] & 0xff);
    }
    return value;
  }

  /** Whether the bytes are all ASCII that prints. */
  public static boolean isPrintable(byte[] data, int at, int end) {
    for (int i = at; i < end; i++) {
      if (data[i] < ' ' || data[i] == 0x7f) {
        return false;
      }
    }
    return true;
  }

  /** Reads UTF-8. Other bytes are kept, as {@link Utf8#decode} says, and are shown as escapes. */
  public static String string(byte[] data, int at, int end) {
    return Utf8.decode(data, at, end);
  }

  /** Whether the bytes are UTF-8 with no control character but white space. */
  public static boolean isText(byte[] data, int at, int end) {
    for (int i = at; i < end; i++) {
      if ((data[i] >= 0 && data[i] < ' ' && !isSpace(data[i])) || data[i] == 0x7f) {
        return false;
      }
    }
    return Utf8.isValid(data, at, end - at);
  }

  /** Cuts text to at most {@code length} characters and an ellipsis. */
  public static String shorten(String text, int length) {
    if (text.length() <= length) {
      return text;
    }
    boolean split = Character.isHighSurrogate(text.charAt(length - 1));
    return text.substring(0, split ? length - 1 : length) + "...";
  }
}
