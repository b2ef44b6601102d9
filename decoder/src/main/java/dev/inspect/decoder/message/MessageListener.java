package dev.inspect.decoder.message;

import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.flow.StreamListener;
import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.Message;

/**
 * Takes the messages of one flow. As a stream's listener it gets the bytes that no parser reads.
 */
public interface MessageListener extends StreamListener {
  /** Takes a message, which is valid only during the call. */
  void message(Side from, long time, Message message);

  /** Takes decrypted bytes that no parser reads. Their offset counts plaintext alone. */
  default void plaintext(Side from, long time, long offset, byte[] data, int at, int length) {
    data(from, time, offset, data, at, length);
  }

  /** See {@link Channel#handshake}. */
  default void handshake(long time, boolean begins) {}

  /** Says that the flow's account is about to be cleared, so that all charged to it must go. */
  default void reclaim() {}

  /** Makes the listener of a flow. What that keeps, it charges to the account. */
  @FunctionalInterface
  interface Factory {
    MessageListener open(Flow flow, Account account);
  }
}
