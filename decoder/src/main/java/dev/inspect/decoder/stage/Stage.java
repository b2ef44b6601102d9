package dev.inspect.decoder.stage;

import dev.inspect.capture.Summary;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.RecordSink;
import java.io.IOException;

/** A sink that hands records on to another. What it does not override, it leaves to that one. */
public abstract class Stage implements RecordSink {
  protected final RecordSink next;

  protected Stage(RecordSink next) {
    this.next = next;
  }

  @Override
  public boolean reads(Field field) {
    return next.reads(field);
  }

  @Override
  public boolean readsWholeCalls() {
    return next.readsWholeCalls();
  }

  @Override
  public boolean full() {
    return next.full();
  }

  @Override
  public void flush() throws IOException {
    next.flush();
  }

  @Override
  public void finish() throws IOException {
    next.finish();
  }

  @Override
  public void summarize(Summary summary) {
    next.summarize(summary);
  }
}
