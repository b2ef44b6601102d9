package dev.inspect.decoder.group;

import static java.util.Objects.requireNonNull;

import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.record.Schema;
import dev.inspect.decoder.record.TypedRecord;
import java.util.List;
import java.util.Map;

/** A row of a table. It borrows nothing. */
public final class GroupRecord implements TypedRecord {
  /** It has the fields of {@code --by} too. */
  public static final Schema SCHEMA = new Schema().open();

  private static final Field TYPE = SCHEMA.require(Field.recordType("group"));
  private static final Field TIME =
      SCHEMA.add(Field.time("time", "With `--every`: the start of the span."));
  private static final Field OVERFLOW =
      SCHEMA.add(
          Field.flag("overflow", "The row is of all the groups that there was no room for."));
  private static final Field COUNT = SCHEMA.require(Field.number("count", "How many records."));
  private static final Field BYTES =
      SCHEMA.require(
          Field.number(
              "bytes",
              "Of packets, their frames' lengths; of other records, their payloads' both ways."));
  private static final Field FAILED =
      SCHEMA.add(Field.number("failed", "How many of the calls failed."));
  private static final Field INCOMPLETE =
      SCHEMA.add(Field.number("incomplete", "How many were unanswered or cut short."));
  private static final Schema PERCENTILES = new Schema();
  private static final Map<Measure, Field> FIELDS =
      Map.of(
          Measure.COUNT, COUNT,
          Measure.BYTES, BYTES,
          Measure.FAILED, FAILED,
          Measure.INCOMPLETE, INCOMPLETE,
          Measure.MIN, PERCENTILES.require(Field.duration("min", "The least.")),
          Measure.P50, PERCENTILES.require(Field.duration("p50", "The median, within 1%.")),
          Measure.P95, PERCENTILES.require(Field.duration("p95", "The 95th percentile, likewise.")),
          Measure.P99, PERCENTILES.require(Field.duration("p99", "The 99th.")),
          Measure.MAX, PERCENTILES.require(Field.duration("max", "The greatest.")));
  private static final Field LATENCY =
      SCHEMA.add(
          Field.object("latency", "Of the calls or the replies that have one.", PERCENTILES));

  private final GroupShape shape;
  private final List<GroupRecord> table;
  private final GroupKey key;
  private final boolean overflow;
  private final long[] amounts;

  GroupRecord(
      GroupShape shape, List<GroupRecord> table, GroupKey key, Tally tally, boolean overflow) {
    this.shape = shape;
    this.table = table;
    this.key = key;
    this.overflow = overflow;
    amounts = new long[shape.measures().size()];
    for (int i = 0; i < amounts.length; i++) {
      amounts[i] = tally.get(shape.measures().get(i));
    }
  }

  public Grouping grouping() {
    return shape.grouping();
  }

  /** The measures that it has, but that it may lack a latency. */
  public List<Measure> measures() {
    return shape.measures();
  }

  /** The rows that are given together with this one, so that columns can fit them all. */
  public List<GroupRecord> table() {
    return table;
  }

  GroupKey key() {
    return key;
  }

  public boolean overflow() {
    return overflow;
  }

  /** Returns a measure, or -1 if it has none. */
  public long get(Measure measure) {
    int index = shape.measures().indexOf(measure);
    return index < 0 ? -1 : amounts[index];
  }

  /** Gives the start of its span, if it has one. */
  public void describeTime(FieldVisitor out) {
    if (shape.spans()) {
      key.describe(0, TIME, out);
    }
  }

  /** Gives the value of one field of the grouping, if it has one. */
  public void describeKey(int field, FieldVisitor out) {
    key.describe(shape.index(field), Field.ITEM, out);
  }

  @Override
  public void describe(FieldVisitor out) {
    out.word(TYPE, "group");
    describeTime(out);
    shape.describe(key, out);
    if (overflow) {
      out.flag(OVERFLOW, true);
    }
    for (Measure measure : measures()) {
      if (!measure.isLatency()) {
        out.number(requireNonNull(FIELDS.get(measure)), get(measure));
      }
    }
    if (get(Measure.MAX) >= 0) {
      out.beginObject(LATENCY);
      for (Measure measure : measures()) {
        if (measure.isLatency()) {
          out.duration(requireNonNull(FIELDS.get(measure)), get(measure));
        }
      }
      out.endObject();
    }
  }

  @Override
  public GroupRecord copy() {
    return this;
  }
}
