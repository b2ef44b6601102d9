package dev.inspect.decoder.record;

/** Takes the records of a run: a stage, a format, or a library user's own code. */
@FunctionalInterface
public interface RecordSink extends Sink {
  /** Takes every record and reads nothing. */
  RecordSink NONE =
      new RecordSink() {
        @Override
        public void accept(TypedRecord record) {}

        @Override
        public boolean reads(Field field) {
          return false;
        }
      };

  /** Takes a record, which is valid only during the call. */
  void accept(TypedRecord record);

  /**
   * Whether this sink, or one after it, reads a top-level field. The answer holds for the whole
   * run, so a view need not keep what nothing reads.
   */
  default boolean reads(Field field) {
    return true;
  }

  /**
   * Whether this sink, or one after it, reads what calls have beyond their fields: the handshakes
   * before them, and every piece of a streamed body.
   */
  default boolean readsWholeCalls() {
    return false;
  }

  /** Whether no more records are wanted, which ends the run. */
  default boolean full() {
    return false;
  }
}
