package dev.inspect.decoder.message.parse;

/** Whether some bytes are the start of something. */
public enum Match {
  NO,
  /** It takes more bytes to tell. */
  MAYBE,
  YES;

  public static Match of(boolean yes) {
    return yes ? YES : NO;
  }

  /**
   * Matches a character for each byte, where {@code #} stands for a digit and {@code ?} for any
   * byte.
   */
  public static Match prefix(String pattern, byte[] data, int at, int end) {
    for (int i = 0; i < pattern.length(); i++) {
      if (at + i >= end) {
        return MAYBE;
      }
      char wanted = pattern.charAt(i);
      byte b = data[at + i];
      if (wanted == '#' ? !Scan.isDigit(b) : wanted != '?' && wanted != (b & 0xff)) {
        return NO;
      }
    }
    return YES;
  }

  /** The more hopeful of the two. */
  public Match or(Match other) {
    return compareTo(other) >= 0 ? this : other;
  }
}
