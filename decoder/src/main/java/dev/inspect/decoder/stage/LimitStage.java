package dev.inspect.decoder.stage;

import dev.inspect.decoder.record.RecordSink;
import dev.inspect.decoder.record.TypedRecord;

/** Passes on the first records, and then ends the run. */
public final class LimitStage extends Stage {
  private long left;

  public LimitStage(long limit, RecordSink next) {
    super(next);
    left = limit;
  }

  @Override
  public void accept(TypedRecord record) {
    if (left > 0) {
      left--;
      next.accept(record);
    }
  }

  @Override
  public boolean full() {
    return left == 0 || next.full();
  }
}
