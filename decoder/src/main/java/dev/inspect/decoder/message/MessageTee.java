package dev.inspect.decoder.message;

import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.flow.stream.StreamTee;
import dev.inspect.decoder.message.parse.Message;

/** Two listeners as one. */
public final class MessageTee extends StreamTee implements MessageListener {
  private final MessageListener first;
  private final MessageListener second;

  public MessageTee(MessageListener first, MessageListener second) {
    super(first, second);
    this.first = first;
    this.second = second;
  }

  @Override
  public void message(Side from, long time, Message message) {
    first.message(from, time, message);
    second.message(from, time, message);
  }

  @Override
  public void plaintext(Side from, long time, long offset, byte[] data, int at, int length) {
    first.plaintext(from, time, offset, data, at, length);
    second.plaintext(from, time, offset, data, at, length);
  }

  @Override
  public void handshake(long time, boolean begins) {
    first.handshake(time, begins);
    second.handshake(time, begins);
  }

  @Override
  public void reclaim() {
    first.reclaim();
    second.reclaim();
  }
}
