package dev.inspect.decoder.stage;

import dev.inspect.decoder.record.Masking;
import dev.inspect.decoder.record.RecordSink;
import dev.inspect.decoder.record.TypedRecord;

/** Hides secrets from everything after it. */
public final class MaskStage extends Stage {
  private final Masking masking;

  public MaskStage(Masking masking, RecordSink next) {
    super(next);
    this.masking = masking;
  }

  @Override
  public void accept(TypedRecord record) {
    next.accept(record.masked(masking));
  }
}
