package dev.inspect.decoder.output;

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
}
