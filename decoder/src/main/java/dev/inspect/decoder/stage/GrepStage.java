package dev.inspect.decoder.stage;

import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.RecordSink;
import dev.inspect.decoder.record.Searchable;
import dev.inspect.decoder.record.TypedRecord;
import dev.inspect.decoder.select.Grep;

/** Passes on the records whose content a search selects, and those that have no content. */
public final class GrepStage extends Stage {
  private final Grep grep;

  public GrepStage(Grep grep, RecordSink next) {
    super(next);
    this.grep = grep;
  }

  @Override
  public void accept(TypedRecord record) {
    if (!(record instanceof Searchable content)
        || content.contains(grep.finder()) != grep.invert()) {
      next.accept(record);
    }
  }

  @Override
  public boolean reads(Field field) {
    return true;
  }
}
