package dev.inspect.spark.row;

import dev.inspect.capture.Frame;
import dev.inspect.decoder.format.JsonWriter;
import dev.inspect.decoder.record.CommonFields;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.record.NoFields;
import dev.inspect.decoder.record.TypedRecord;
import dev.inspect.decoder.text.Addresses;
import dev.inspect.decoder.text.Buffer;
import dev.inspect.decoder.text.Escapes;
import dev.inspect.decoder.text.Reals;
import dev.inspect.decoder.text.Utf8;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/** Makes rows of records. It asks a record only for the columns, and members, that are read. */
public final class RowBuilder implements FieldVisitor {
  /** What a value is counted as besides its text. */
  private static final int VALUE_COST = 48;

  /** A bound on the words that are kept, though there are far fewer. */
  private static final int MAX_WORDS = 1024;

  private final Collector.Struct root;
  private final int timeNs;
  private final int file;
  private final int ring;
  private final Buffer scratch = new Buffer();
  private final Map<String, UTF8String> words = new HashMap<>();
  private final Buffer jsonText = new Buffer();
  private final JsonWriter json = new JsonWriter(jsonText);

  private Collector open;
  private long time;
  private long size;

  /** How deep we are in an object or a list that is no struct, array or map of the row. */
  private int depth;

  /** What takes its fields: nothing, or JSON for {@link #textColumn}. */
  private FieldVisitor aside = NoFields.VISITOR;

  private @Nullable Collector textColumn;

  /** Takes the columns of a {@link TableSchema} that are read. */
  public RowBuilder(StructType columns) {
    root = new Collector.Struct(columns);
    open = root;
    List<String> names = List.of(columns.fieldNames());
    timeNs = names.indexOf(TableSchema.TIME_NS);
    file = names.indexOf(TableSchema.FILE);
    ring = names.indexOf(TableSchema.RING);
  }

  /** Whether a top-level field is read. */
  public boolean reads(Field field) {
    return root.member(field) != null;
  }

  /** Returns a row that owns its values. */
  public InternalRow build(TypedRecord record, Provenance from) {
    root.begin();
    Object[] values = root.values;
    size = VALUE_COST + (long) Long.BYTES * values.length;
    time = Frame.NO_TIME;
    if (values.length > 0) {
      record.describe(this);
    }
    if (timeNs >= 0 && time != Frame.NO_TIME) {
      values[timeNs] = time;
    }
    if (file >= 0) {
      values[file] = from.file(time);
    }
    if (ring >= 0) {
      values[ring] = from.ring();
    }
    return root.end();
  }

  /** About how many bytes the last row takes. */
  public long size() {
    return size;
  }

  private @Nullable Collector column(Field field) {
    return depth > 0 ? null : open.member(field);
  }

  private void set(Collector column, Object value) {
    size += VALUE_COST;
    column.set(value);
  }

  private UTF8String copy(byte[] data, int at, int length) {
    size += length;
    return UTF8String.fromBytes(Arrays.copyOfRange(data, at, at + length));
  }

  private UTF8String take(Buffer text) {
    UTF8String value = copy(text.array(), 0, text.size());
    text.clear();
    return value;
  }

  /** Spark's strings are UTF-8, so any other byte becomes an escape, as it does in JSON. */
  private UTF8String string(byte[] data, int at, int length) {
    if (Utf8.isValid(data, at, length)) {
      return copy(data, at, length);
    }
    Escapes.strays(scratch, data, at, at + length);
    return take(scratch);
  }

  private UTF8String string(String text) {
    byte[] bytes = Utf8.encode(text);
    return string(bytes, 0, bytes.length);
  }

  @Override
  public boolean wants(Field field) {
    return depth > 0 ? aside.wants(field) : open.member(field) != null;
  }

  @Override
  public void number(Field field, long value) {
    Collector column = column(field);
    if (column == null) {
      aside.number(field, value);
    } else if (column.text) {
      set(column, take(scratch.number(value)));
    } else if (column.real) {
      set(column, (double) value);
    } else {
      set(column, value);
    }
  }

  @Override
  public void real(Field field, double value) {
    Collector column = column(field);
    if (column == null) {
      aside.real(field, value);
    } else {
      set(column, column.text ? string(Reals.text(value)) : Double.valueOf(value));
    }
  }

  @Override
  public void duration(Field field, long nanos) {
    Collector column = column(field);
    if (column == null) {
      aside.duration(field, nanos);
    } else {
      set(column, column.text ? take(scratch.seconds(nanos, 9)) : Double.valueOf(nanos / 1e9));
    }
  }

  @Override
  public void time(Field field, long nanos) {
    if (depth == 0 && open == root && field == CommonFields.TIME) {
      time = nanos;
    }
    Collector column = column(field);
    if (column == null) {
      aside.time(field, nanos);
    } else if (nanos != Frame.NO_TIME) {
      set(column, Math.floorDiv(nanos, 1000L));
    }
  }

  @Override
  public void ip(Field field, byte[] data, int at, int length) {
    Collector column = column(field);
    if (column == null) {
      aside.ip(field, data, at, length);
    } else {
      Addresses.ip(scratch, data, at, length);
      set(column, take(scratch));
    }
  }

  @Override
  public void mac(Field field, byte[] data, int at, int length) {
    Collector column = column(field);
    if (column == null) {
      aside.mac(field, data, at, length);
    } else {
      Addresses.mac(scratch, data, at, length);
      set(column, take(scratch));
    }
  }

  @Override
  public void text(Field field, byte[] data, int at, int length) {
    Collector column = column(field);
    if (column == null) {
      aside.text(field, data, at, length);
    } else {
      set(column, string(data, at, length));
    }
  }

  @Override
  public void text(Field field, String value) {
    Collector column = column(field);
    if (column == null) {
      aside.text(field, value);
    } else {
      set(column, string(value));
    }
  }

  @Override
  public void word(Field field, String value) {
    Collector column = column(field);
    if (column == null) {
      aside.word(field, value);
      return;
    }
    UTF8String word = words.get(value);
    if (word == null) {
      word = UTF8String.fromString(value);
      if (words.size() < MAX_WORDS) {
        words.put(value, word);
      }
    }
    set(column, word);
  }

  @Override
  public void bytes(Field field, byte[] data, int at, int length) {
    Collector column = column(field);
    if (column == null) {
      aside.bytes(field, data, at, length);
    } else {
      set(column, take(scratch.hex(data, at, length)));
    }
  }

  @Override
  public void flag(Field field, boolean value) {
    Collector column = column(field);
    if (column == null) {
      aside.flag(field, value);
    } else {
      set(column, column.text ? string(String.valueOf(value)) : Boolean.valueOf(value));
    }
  }

  @Override
  public void entry(String name, String value) {
    if (depth == 0 && open instanceof Collector.Entries map) {
      size += 2 * VALUE_COST;
      map.entries.put(string(name), string(value));
    } else {
      aside.entry(name, value);
    }
  }

  @Override
  public void beginObject(Field field) {
    Field name = depth == 0 ? Field.ITEM : field;
    enter(field).beginObject(name);
  }

  @Override
  public void endObject() {
    aside.endObject();
    leave();
  }

  @Override
  public void beginList(Field field) {
    Field name = depth == 0 ? Field.ITEM : field;
    enter(field).beginList(name);
  }

  @Override
  public void endList() {
    aside.endList();
    leave();
  }

  private FieldVisitor enter(Field field) {
    Collector column = column(field);
    if (column == null) {
      depth++;
    } else if (column.text) {
      depth++;
      textColumn = column;
      aside = json;
    } else {
      column.begin();
      open = column;
    }
    return aside;
  }

  private void leave() {
    if (depth == 0) {
      set(open, open.end());
      open = open.parent;
    } else if (--depth == 0 && textColumn != null) {
      jsonText.takeBack(',');
      set(textColumn, take(jsonText));
      textColumn = null;
      aside = NoFields.VISITOR;
    }
  }
}
