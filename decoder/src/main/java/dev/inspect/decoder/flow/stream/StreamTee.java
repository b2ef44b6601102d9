package dev.inspect.decoder.flow.stream;

import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.flow.StreamListener;

/** Two listeners as one. */
public class StreamTee implements StreamListener {
  private final StreamListener first;
  private final StreamListener second;

  public StreamTee(StreamListener first, StreamListener second) {
    this.first = first;
    this.second = second;
  }

  @Override
  public void data(Side from, long time, long offset, byte[] data, int at, int length) {
    first.data(from, time, offset, data, at, length);
    second.data(from, time, offset, data, at, length);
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
  public void close(long time) {
    first.close(time);
    second.close(time);
  }
}
