package dev.inspect.decoder.text;

/** Finds a pattern in bytes, such as the matches to highlight. It serves one thread. */
public interface Finder {
  /**
   * Looks for the first match that starts at {@code from} or later, in the bytes from {@code at} to
   * {@code end}. Anchors refer to {@code at} and {@code end}.
   */
  boolean find(byte[] data, int at, int end, int from);

  /** Where in the array the last match starts. */
  int start();

  /** Where in the array the last match ends. */
  int end();

  /** Whether these bytes hold a match. */
  default boolean isIn(byte[] data, int at, int length) {
    return find(data, at, at + length, at);
  }

  default boolean isIn(String text) {
    byte[] bytes = Utf8.encode(text);
    return isIn(bytes, 0, bytes.length);
  }
}
