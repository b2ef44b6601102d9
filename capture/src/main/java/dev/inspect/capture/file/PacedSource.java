package dev.inspect.capture.file;

import dev.inspect.capture.Frame;
import dev.inspect.capture.FrameSource;
import dev.inspect.capture.Link;
import dev.inspect.capture.Pacer;
import dev.inspect.capture.Summary;
import java.io.IOException;
import java.util.function.Consumer;

/** Gives a file's frames at the pace at which they were recorded, or a multiple of it. */
public final class PacedSource implements FrameSource {
  private final FrameSource source;
  private final Pacer pacer;

  /** Takes over the source. */
  public PacedSource(FrameSource source, double speed) {
    this.source = source;
    pacer = new Pacer(speed);
  }

  @Override
  public boolean next(Frame frame, Idle idle) throws IOException {
    return source.next(frame, idle) && pacer.await(frame.time(), idle);
  }

  @Override
  public boolean ongoing() {
    return source.ongoing();
  }

  @Override
  public void onKeyLog(Consumer<byte[]> listener) {
    source.onKeyLog(listener);
  }

  @Override
  public Link expectedLink() {
    return source.expectedLink();
  }

  @Override
  public void stop() {
    pacer.stop();
    source.stop();
  }

  @Override
  public void summarize(Summary summary) {
    source.summarize(summary);
  }

  @Override
  public void close() throws IOException {
    source.close();
  }
}
