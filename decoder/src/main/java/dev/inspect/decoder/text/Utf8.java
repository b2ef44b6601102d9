package dev.inspect.decoder.text;

/** Strict UTF-8 (RFC 3629), read in place. */
public final class Utf8 {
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
