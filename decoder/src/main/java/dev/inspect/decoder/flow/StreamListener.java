package dev.inspect.decoder.flow;

/**
 * Takes the bytes of one flow. An offset counts from the first byte seen in its direction, missing
 * bytes included. A time may be {@link dev.inspect.capture.Frame#NO_TIME}.
 */
public interface StreamListener {
  /** Wants nothing. */
  StreamListener NONE = (from, time, offset, data, at, length) -> {};

  /**
   * Takes the next bytes: in order, and each once. For UDP there is one call for each datagram,
   * even an empty one. The array is valid only during the call.
   */
  void data(Side from, long time, long offset, byte[] data, int at, int length);

  /** Says that the next {@code missing} bytes will never come. */
  default void gap(Side from, long time, long offset, long missing) {}

  /** Says that this direction has reached its FIN. */
  default void end(Side from, long time) {}

  /** Says that the flow is gone. It is always called, and last. */
  default void close(long time) {}

  /** What is to take a UDP flow's later datagrams. A listener that has done its work makes way. */
  default StreamListener successor() {
    return this;
  }
}
