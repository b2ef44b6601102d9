package dev.inspect.decoder.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;

/** Strict UTF-8 (RFC 3629), read in place. */
public final class Utf8 {
  private static final int STRAY = 0xdc00;

  private Utf8() {}

  public static boolean isValid(byte[] data, int at, int length) {
    int end = at + length;
    for (int i = at; i < end; ) {
      if (data.length - i >= Long.BYTES) {
        i +=
            Long.numberOfTrailingZeros((long) Buffer.LONG.get(data, i) & 0x8080_8080_8080_8080L)
                >> 3;
        if (i >= end || data[i] >= 0) {
          continue;
        }
      }
      int codePoint = codePoint(data, i, end);
      if (codePoint < 0) {
        return false;
      }
      i += length(codePoint);
    }
    return true;
  }

  /**
   * Reads any bytes as a string, and loses none: one that is not UTF-8 becomes a lone surrogate,
   * U+DC80 to U+DCFF, which {@link #encode} turns back.
   */
  @SuppressWarnings(
      "deprecation") // For ASCII this constructor is right, and it is small enough to inline.
  public static String decode(byte[] data, int at, int end) {
    return isAscii(data, at, end) ? new String(data, 0, at, end - at) : decodeAny(data, at, end);
  }

  private static boolean isAscii(byte[] data, int at, int end) {
    long bits = 0;
    int i = at;
    for (; end - i >= Long.BYTES; i += Long.BYTES) {
      bits |= (long) Buffer.LONG.get(data, i);
    }
    for (; i < end; i++) {
      bits |= data[i];
    }
    return (bits & 0x8080_8080_8080_8080L) == 0;
  }

  private static String decodeAny(byte[] data, int at, int end) {
    if (isValid(data, at, end - at)) {
      return new String(data, at, end - at, UTF_8);
    }
    StringBuilder text = new StringBuilder(end - at);
    for (int i = at; i < end; ) {
      int codePoint = codePoint(data, i, end);
      text.appendCodePoint(codePoint < 0 ? stray(data[i]) : codePoint);
      i += codePoint < 0 ? 1 : length(codePoint);
    }
    return text.toString();
  }

  /** The character that stands for a byte which is not part of one. */
  public static char stray(byte b) {
    return (char) (b < 0 ? STRAY | (b & 0xff) : b);
  }

  /** Returns a string's UTF-8, with the bytes that {@link #decode} could not read as they were. */
  public static byte[] encode(String text) {
    ByteArrayOutputStream mixed = null;
    int done = 0;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if ((c & 0xff80) == (STRAY | 0x80)
          && (i == 0 || !Character.isHighSurrogate(text.charAt(i - 1)))) {
        mixed = mixed == null ? new ByteArrayOutputStream(text.length()) : mixed;
        mixed.writeBytes(text.substring(done, i).getBytes(UTF_8));
        mixed.write(c);
        done = i + 1;
      }
    }
    if (mixed == null) {
      return text.getBytes(UTF_8);
    }
    mixed.writeBytes(text.substring(done).getBytes(UTF_8));
    return mixed.toByteArray();
  }

  /** Returns the character at {@code at}, or -1 where no valid one starts. */
  public static int codePoint(byte[] data, int at, int end) {
    int lead = data[at] & 0xff;
    if (lead < 0x80) {
      return lead;
    }
    int length = lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : 2;
    if (lead < 0xc2 || lead > 0xf4 || end - at < length) {
      return -1;
    }
    int codePoint = lead & (0x7f >> length);
    for (int i = 1; i < length; i++) {
      if ((data[at + i] & 0xc0) != 0x80) {
        return -1;
      }
      codePoint = codePoint << 6 | (data[at + i] & 0x3f);
    }
    boolean surrogate = codePoint >= 0xd800 && codePoint <= 0xdfff;
    boolean valid = length(codePoint) == length && codePoint <= Character.MAX_CODE_POINT;
    return valid && !surrogate ? codePoint : -1;
  }

  /** How many bytes encode a character. */
  public static int length(int codePoint) {
    return codePoint < 0x80 ? 1 : codePoint < 0x800 ? 2 : codePoint < 0x10000 ? 3 : 4;
  }
}
