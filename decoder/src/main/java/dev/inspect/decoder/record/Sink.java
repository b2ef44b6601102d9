package dev.inspect.decoder.record;

import dev.inspect.capture.Summary;
import java.io.IOException;

/** A part of a pipeline that takes things and may hold some back. One thread makes every call. */
public interface Sink {
  /**
   * Writes out what is buffered, and throws any failure that could not be thrown before. It is
   * called when the source is idle, and often when it is not.
   */
  default void flush() throws IOException {}

  /** Ends the run: gives what is still held, and releases files. It is called after failure too. */
  default void finish() throws IOException {}

  /** Adds what was counted, after {@link #finish}. */
  default void summarize(Summary summary) {}
}
