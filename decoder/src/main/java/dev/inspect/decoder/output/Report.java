package dev.inspect.decoder.output;

/**
 * One record of output: a packet, a piece of a stream, a flow, a message. It is printed before
 * {@link Printer#print} returns, so it may be reused.
 */
public interface Report {
  /** Gives the record's fields, {@code type} first. */
  void describe(Fields out);

  /** Writes the record for people, as whole lines. */
  void print(Text out);

  /** Gives the record's payload, if it has one, for the raw format. */
  default void payload(Bytes out) {}

  /** Takes a run of bytes. */
  @FunctionalInterface
  interface Bytes {
    void accept(byte[] data, int at, int length);
  }
}
