package dev.inspect.cli.child;

import dev.inspect.decoder.finding.FindingRecord;
import dev.inspect.decoder.record.RecordSink;
import dev.inspect.decoder.record.TypedRecord;
import dev.inspect.decoder.stage.Stage;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Queue;

/** Holds findings back until the end, where the command's output cannot bury them. */
final class FindingsLast extends Stage {
  /** Past this many, the oldest is given at once. */
  private static final int MAX_HELD = 1000;

  private final Queue<TypedRecord> held = new ArrayDeque<>();

  FindingsLast(RecordSink next) {
    super(next);
  }

  @Override
  public void accept(TypedRecord record) {
    if (record instanceof FindingRecord) {
      held.add(record.copy());
      if (held.size() > MAX_HELD) {
        next.accept(held.remove());
      }
    } else {
      next.accept(record);
    }
  }

  @Override
  public void finish() throws IOException {
    held.forEach(next::accept);
    next.finish();
  }
}
