package dev.inspect.decoder.flow.stream;

import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.flow.StreamListener;

/** Passes on what one side sends. */
public record SideFilter(Side side, StreamListener next) implements StreamListener {
  @Override
  public void data(Side from, long time, long offset, byte[] data, int at, int length) {
    if (from == side) {
      next.data(from, time, offset, data, at, length);
    }
  }

  @Override
  public void gap(Side from, long time, long offset, long missing) {
    if (from == side) {
      next.gap(from, time, offset, missing);
    }
  }

  @Override
  public void end(Side from, long time) {
    if (from == side) {
      next.end(from, time);
    }
  }

  @Override
  public void close(long time) {
    next.close(time);
  }
}
