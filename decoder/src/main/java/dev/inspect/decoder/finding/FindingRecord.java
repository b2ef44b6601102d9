package dev.inspect.decoder.finding;

import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.FlowFields;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.record.Schema;
import dev.inspect.decoder.record.TypedRecord;

/** A finding as a record of its own, for the moment when it is seen. */
public record FindingRecord(Flow flow, long time, Finding finding) implements TypedRecord {
  public static final Schema SCHEMA = new Schema();

  private static final Field TYPE = SCHEMA.require(Field.recordType("finding"));

  static {
    SCHEMA.include(FlowFields.SCHEMA).include(Finding.SCHEMA);
  }

  @Override
  public void describe(FieldVisitor out) {
    out.word(TYPE, "finding");
    FlowFields.describe(flow, time, Side.CLIENT, out);
    finding.describe(out);
  }

  @Override
  public FindingRecord copy() {
    return this;
  }
}
