package dev.inspect.decoder.format;

import dev.inspect.decoder.packet.PacketRecord;
import dev.inspect.decoder.text.Buffer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A format whose work several threads can share. Each writes its run of records with a fork, from
 * the state that the run before left; if that proves to have changed, the run is written again.
 */
public interface ForkableFormat extends Format {
  /** Returns a like format for another buffer, or null if these options allow none. */
  @Nullable ForkableFormat fork(Buffer other);

  /** What earlier records have settled for later ones, as an immutable value. It seldom changes. */
  default Object state() {
    return List.of();
  }

  /** Takes up a {@link #state} of this format or of a fork. */
  default void resume(Object state) {}

  /** Whether it asks for {@link PacketRecord#summarize}. */
  default boolean summarizes() {
    return false;
  }
}
