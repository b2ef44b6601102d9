package dev.inspect.decoder.stage;

import dev.inspect.decoder.filter.Filter;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.RecordSink;
import dev.inspect.decoder.record.TypedRecord;

/** Passes on the records of which an expression is true. */
public final class WhereStage extends Stage {
  private final Filter filter;

  public WhereStage(Filter filter, RecordSink next) {
    super(next);
    this.filter = filter;
  }

  @Override
  public void accept(TypedRecord record) {
    if (filter.test(record)) {
      next.accept(record);
    }
  }

  @Override
  public boolean reads(Field field) {
    return filter.reads(field) || next.reads(field);
  }
}
