package dev.inspect.decoder.message.parse;

/** One direction of a stream that a parser takes out of its own, for another parser to read. */
public interface ChildStream {
  /** Takes the next bytes, which are valid only during the call. */
  void data(byte[] data, int at, int end);

  /** Says that the next bytes will never come. */
  void gap(long missing);

  /** The same, for an unknown number of bytes. */
  void lose();

  /**
   * Ends the stream, which is {@code closed} if its sender ended it. It ends with its parent too.
   */
  void close(boolean closed);
}
