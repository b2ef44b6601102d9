package dev.inspect.decoder.flow;

import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.record.Schema;
import dev.inspect.decoder.record.Searchable;
import dev.inspect.decoder.text.Finder;

/** Bytes of one direction of a flow that the capture lacks. */
public record GapRecord(Flow flow, Side from, long time, long offset, long missing)
    implements Searchable {
  public static final Schema SCHEMA = new Schema();

  private static final Field TYPE = SCHEMA.require(Field.recordType("gap"));
  private static final Field SIDE = SCHEMA.include(FlowFields.SCHEMA).require(FlowFields.SIDE);
  private static final Field OFFSET = SCHEMA.require(DataRecord.OFFSET);
  private static final Field MISSING =
      SCHEMA.require(Field.number("missing", "How many bytes are missing."));

  @Override
  public void describe(FieldVisitor out) {
    out.word(TYPE, "gap");
    FlowFields.describe(flow, time, from, out);
    out.word(SIDE, from.word());
    out.number(OFFSET, offset);
    out.number(MISSING, missing);
  }

  @Override
  public boolean contains(Finder finder) {
    return false;
  }

  @Override
  public GapRecord copy() {
    return this;
  }
}
