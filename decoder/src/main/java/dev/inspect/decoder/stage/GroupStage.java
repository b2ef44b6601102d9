package dev.inspect.decoder.stage;

import dev.inspect.capture.Frame;
import dev.inspect.capture.Summary;
import dev.inspect.decoder.group.GroupKey;
import dev.inspect.decoder.group.GroupRecord;
import dev.inspect.decoder.group.GroupTable;
import dev.inspect.decoder.lookup.Values;
import dev.inspect.decoder.record.CommonFields;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.RecordSink;
import dev.inspect.decoder.record.TypedRecord;
import java.io.IOException;
import java.time.Duration;

/** Counts records in groups, and passes on the groups as each span ends, or the run does. */
public final class GroupStage extends Stage {
  /** In how many groups one record may count, when its fields repeat. */
  static final int MAX_COMBINATIONS = 256;

  /** The longest silence that is given as rows of zeros. */
  static final int MAX_EMPTY_SPANS = 10_000;

  /** A stamp this far before the open span is no jitter: the clock was set back. */
  private static final long SETBACK = 60_000_000_000L;

  private final GroupFields fields;
  private final GroupTable table;
  private final GroupKey key = new GroupKey();
  private final long every;
  private final boolean byOwnTime;
  private long rowsLeft;
  private long span = Frame.NO_TIME;
  private int combinations;
  private long crowded;
  private long cut;
  private long skipped;

  /**
   * @param byOwnTime whether records come long after their time, and can wait for the end of the
   *     run to be put in the spans of that time
   * @param limit how many rows will be wanted
   */
  public GroupStage(GroupFields fields, boolean byOwnTime, long limit, RecordSink next) {
    super(next);
    this.fields = fields;
    Duration length = fields.grouping().every();
    every = length == null ? 0 : length.toNanos();
    this.byOwnTime = byOwnTime;
    rowsLeft = limit;
    table = new GroupTable(fields.grouping(), fields.measures());
  }

  /** Whether it must be told the time. */
  public boolean needsClock() {
    return every > 0 && !byOwnTime;
  }

  private long spanOf(long time) {
    return time < Long.MIN_VALUE + every ? Frame.NO_TIME : time - Math.floorMod(time, every);
  }

  /** Takes the capture's time, before the records that come of it. */
  public void advance(long time) {
    if (span != Frame.NO_TIME && time >= span && time - every < span) {
      return;
    }
    long start = spanOf(time);
    if (start == Frame.NO_TIME
        || (span != Frame.NO_TIME && start < span && span - SETBACK <= time)) {
      return;
    }
    emit();
    if (span != Frame.NO_TIME && start > span && fields.keyCount() == 0) {
      long empty = start / every - span / every - 1;
      skipped += empty > MAX_EMPTY_SPANS ? empty : 0;
      for (span += every; empty <= MAX_EMPTY_SPANS && span < start; span += every) {
        emit();
      }
    }
    span = start;
  }

  private void startKey(long time) {
    key.truncate(0);
    if (every > 0) {
      key.time(CommonFields.TIME, time);
    }
  }

  @Override
  public void accept(TypedRecord record) {
    if (fields.load(record)) {
      startKey(byOwnTime && every > 0 ? spanOf(fields.time()) : span);
      combinations = 0;
      count(0);
      crowded += combinations > MAX_COMBINATIONS ? 1 : 0;
    }
  }

  /** Counts the record once under each distinct value of this field and of those after it. */
  private void count(int field) {
    if (field == fields.keyCount()) {
      if (++combinations <= MAX_COMBINATIONS) {
        fields.addTo(table.tally(key));
      }
      return;
    }
    Values values = fields.key(field);
    if (values.count() == 0) {
      key.absent();
      count(field + 1);
    }
    int start = key.size();
    for (int i = 0; i < values.count() && combinations <= MAX_COMBINATIONS; i++) {
      Values.Item value = values.get(i);
      if (!repeats(values, i)) {
        cut += value.type().hasBytes() && value.length() > GroupKey.MAX_VALUE ? 1 : 0;
        key.truncate(start);
        value.describe(Field.ITEM, key);
        count(field + 1);
      }
    }
  }

  private static boolean repeats(Values values, int index) {
    for (int i = 0; i < index; i++) {
      if (values.get(i).isSame(values.get(index))) {
        return true;
      }
    }
    return false;
  }

  private void emit() {
    if (fields.keyCount() == 0 && span != Frame.NO_TIME) {
      // A span with no records is a row of zeros.
      startKey(span);
      var unused = table.tally(key);
    }
    for (GroupRecord row : table.drain(span, rowsLeft)) {
      rowsLeft--;
      next.accept(row);
    }
  }

  @Override
  public boolean reads(Field field) {
    return fields.reads(field);
  }

  @Override
  public void finish() throws IOException {
    emit();
    next.finish();
  }

  @Override
  public void summarize(Summary summary) {
    table.summarize(summary);
    summary.count(crowded, "record(s) counted in only their first " + MAX_COMBINATIONS + " groups");
    summary.count(cut, "value(s) of --by cut to " + GroupKey.MAX_VALUE + " bytes");
    summary.count(skipped, "empty span(s) left out");
    next.summarize(summary);
  }
}
