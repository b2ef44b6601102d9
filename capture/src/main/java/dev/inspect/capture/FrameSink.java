package dev.inspect.capture;

import java.io.Closeable;
import java.io.Flushable;
import java.io.IOException;

/**
 * Where frames go, such as a capture file. The writer calls {@link #flush} when its source is idle,
 * and several times a second when it is not.
 */
public interface FrameSink extends Closeable, Flushable {
  void write(Frame frame) throws IOException;

  /** Takes a comment on the capture as a whole, if this sink keeps such. */
  default void comment(String comment) {}

  /** Takes lines of a TLS key log to put before the next frame, if this sink keeps such. */
  default void keyLog(byte[] lines) {}

  /** Adds what this sink counted. It is called after {@link #close}. */
  default void summarize(Summary summary) {}
}
