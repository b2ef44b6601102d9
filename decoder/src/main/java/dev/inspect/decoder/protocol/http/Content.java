package dev.inspect.decoder.protocol.http;

import dev.inspect.decoder.message.parse.Cutoff;
import dev.inspect.decoder.message.parse.Headers;
import org.jspecify.annotations.Nullable;

/** Takes what follows a head, with the framing of HTTP removed, and emits the messages. */
interface Content {
  void data(byte[] data, int at, int end);

  /** Says that the sender ended a chunk or a frame here. */
  default void pieceEnd() {}

  void lose(long missing);

  /** Is called when a time that this asked the channel for may have come. */
  default void wake() {}

  /** Ends the message; {@code why} says what is wrong if it ended early. */
  void finish(@Nullable Headers trailers, @Nullable Cutoff why);
}
