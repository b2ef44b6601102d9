package dev.inspect.spark.file;

import dev.inspect.capture.FrameSource;
import dev.inspect.spark.row.Provenance;
import java.util.function.LongConsumer;

/** The frames of a {@link Portion}. */
public interface PortionSource extends FrameSource, Provenance {
  /** Has a listener told how many frames were passed over, before the next one is given. */
  default void onSkip(LongConsumer listener) {}

  /** Whether the last frame is another portion's, and was given only to bring the decoder here. */
  default boolean replaying() {
    return false;
  }
}
