package dev.inspect.decoder.record;

/**
 * One result: a packet, a piece of a stream, a flow, a message, a call or a finding. It borrows its
 * bytes, and may itself be reused, so it is valid only while a {@link RecordSink} is taking it.
 */
public interface TypedRecord {
  /** Gives the record's fields, {@code type} first. */
  void describe(FieldVisitor out);

  /** Gives the bytes that the record stands for, if there are any. */
  default void payload(Bytes out) {}

  /** Returns an equal record that stays valid. */
  TypedRecord copy();

  /** Returns this record with its secrets hidden. */
  default TypedRecord masked(Masking masking) {
    return this;
  }

  /** Takes a run of bytes. */
  @FunctionalInterface
  interface Bytes {
    void accept(byte[] data, int at, int length);
  }
}
