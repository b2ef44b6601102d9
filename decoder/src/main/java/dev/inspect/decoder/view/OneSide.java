package dev.inspect.decoder.view;

import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.message.MessageListener;
import dev.inspect.decoder.message.parse.Message;

/** Passes on one side's messages. Both sides are read, as each needs the other to be understood. */
record OneSide(Side side, MessageListener next) implements MessageListener {
  @Override
  public void message(Side from, long time, Message message) {
    if (from == side) {
      next.message(from, time, message);
    }
  }

  @Override
  public void data(Side from, long time, long offset, byte[] data, int at, int length) {
    if (from == side) {
      next.data(from, time, offset, data, at, length);
    }
  }

  @Override
  public void plaintext(Side from, long time, long offset, byte[] data, int at, int length) {
    if (from == side) {
      next.plaintext(from, time, offset, data, at, length);
    }
  }

  @Override
  public void gap(Side from, long time, long offset, long missing) {
    if (from == side) {
      next.gap(from, time, offset, missing);
    }
  }
}
