package dev.inspect.decoder.flow;

import dev.inspect.decoder.record.CommonFields;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.record.Schema;
import dev.inspect.decoder.record.Searchable;
import dev.inspect.decoder.text.Finder;
import java.util.Arrays;

/** The next bytes of one direction of a flow, or one datagram. */
@SuppressWarnings("ArrayRecordComponent") // A view of bytes, never compared.
public record DataRecord(
    Flow flow,
    Side from,
    long time,
    long offset,
    byte[] data,
    int at,
    int length,
    boolean decrypted)
    implements Searchable {
  public static final Schema SCHEMA = new Schema();

  private static final Field TYPE = SCHEMA.require(Field.recordType("data"));
  private static final Field SIDE = SCHEMA.include(FlowFields.SCHEMA).require(FlowFields.SIDE);
  static final Field OFFSET =
      SCHEMA.require(
          Field.number("offset", "The position in this direction, from 0, gaps included."));

  static {
    SCHEMA.include(CommonFields.PAYLOAD).require(CommonFields.PAYLOAD_LEN);
    SCHEMA.add(CommonFields.DECRYPTED);
  }

  @Override
  public void describe(FieldVisitor out) {
    out.word(TYPE, "data");
    FlowFields.describe(flow, time, from, out);
    out.word(SIDE, from.word());
    out.number(OFFSET, offset);
    if (decrypted) {
      out.flag(CommonFields.DECRYPTED, true);
    }
    out.payload(data, at, length);
  }

  @Override
  public void payload(Bytes out) {
    out.accept(data, at, length);
  }

  @Override
  public boolean contains(Finder finder) {
    return finder.isIn(data, at, length);
  }

  @Override
  public DataRecord copy() {
    return new DataRecord(
        flow, from, time, offset, Arrays.copyOfRange(data, at, at + length), 0, length, decrypted);
  }
}
