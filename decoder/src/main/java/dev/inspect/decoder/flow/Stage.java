package dev.inspect.decoder.flow;

import dev.inspect.capture.Summary;
import java.io.IOException;

/** Something behind a tracker's listeners that outlives single flows. */
public interface Stage {
  /** Writes out what is buffered, and throws any failure that a listener could not. */
  default void flush() throws IOException {}

  /** Waits until all is written, after the last flow is closed. */
  default void finish() throws IOException {}

  void summarize(Summary summary);
}
