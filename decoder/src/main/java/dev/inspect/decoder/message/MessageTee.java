package dev.inspect.decoder.message;

import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.message.parse.Message;

/** Two listeners as one. */
public record MessageTee(MessageListener first, MessageListener second) implements MessageListener {
  @Override
  public void message(Side from, long time, Message message) {
    first.message(from, time, message);
    second.message(from, time, message);
  }

  @Override
  public void data(Side from, long time, long offset, byte[] data, int at, int length) {
    first.data(from, time, offset, data, at, length);
    second.data(from, time, offset, data, at, length);
  }

  @Override
  public void plaintext(Side from, long time, long offset, byte[] data, int at, int length) {
    first.plaintext(from, time, offset, data, at, length);
    second.plaintext(from, time, offset, data, at, length);
  }

  @Override
  public void gap(Side from, long time, long offset, long missing) {
    first.gap(from, time, offset, missing);
    second.gap(from, time, offset, missing);
  }

  @Override
  public void end(Side from, long time) {
    first.end(from, time);
    second.end(from, time);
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

  @Override
  public void close(long time) {
    first.close(time);
    second.close(time);
  }
}
