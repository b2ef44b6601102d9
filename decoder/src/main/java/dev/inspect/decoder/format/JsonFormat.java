package dev.inspect.decoder.format;

import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.TypedRecord;
import dev.inspect.decoder.text.Buffer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One JSON object a line. */
final class JsonFormat implements ForkableFormat {
  private final Buffer out;
  private final JsonWriter json;
  private final @Nullable FieldPicker picker;
  private final List<String> paths;
  private final Aliases aliases;

  JsonFormat(Buffer out, List<String> paths, Aliases aliases) {
    this.out = out;
    this.paths = paths;
    this.aliases = aliases;
    json = new JsonWriter(out);
    picker = paths.isEmpty() ? null : picker(json, paths, aliases);
  }

  private static FieldPicker picker(JsonWriter json, List<String> paths, Aliases aliases) {
    FieldPicker picker = new FieldPicker(json);
    picker.pick("type", json);
    for (String path : paths) {
      if (!aliases.has(path)) {
        picker.pick(path, json);
      }
    }
    return picker;
  }

  @Override
  public void write(TypedRecord record) {
    json.beginObject(Field.ITEM);
    record.describe(picker == null ? json : picker);
    aliases.describeAll(record, json);
    json.endObject();
    out.takeBack(',');
    out.put('\n');
  }

  @Override
  public boolean reads(Field field) {
    return picker == null || picker.reads(field) || aliases.reads(field);
  }

  @Override
  public ForkableFormat fork(Buffer other) {
    return new JsonFormat(other, paths, aliases.copy());
  }
}
