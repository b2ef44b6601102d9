package dev.inspect.decoder.format;

import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.TypedRecord;
import dev.inspect.decoder.text.Buffer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One JSON object a line. */
final class JsonFormat implements Format {
  private final Buffer out;
  private final JsonWriter json;
  private final @Nullable FieldPicker picker;

  JsonFormat(Buffer out, List<String> paths) {
    this.out = out;
    json = new JsonWriter(out);
    picker = paths.isEmpty() ? null : picker(json, paths);
  }

  private static FieldPicker picker(JsonWriter json, List<String> paths) {
    FieldPicker picker = new FieldPicker(json);
    picker.pick("type", json);
    paths.forEach(path -> picker.pick(path, json));
    return picker;
  }

  @Override
  public void write(TypedRecord record) {
    json.beginObject(Field.ITEM);
    record.describe(picker == null ? json : picker);
    json.endObject();
    out.takeBack(',');
    out.put('\n');
  }

  @Override
  public boolean reads(Field field) {
    return picker == null || picker.reads(field);
  }
}
