package dev.inspect.decoder.output;

import java.util.List;

/** One JSON object a line. */
final class JsonFormat implements Format {
  private final Buffer out;
  private final JsonFields json;
  private final Fields fields;

  JsonFormat(Buffer out, List<String> paths) {
    this.out = out;
    json = new JsonFields(out);
    fields = paths.isEmpty() ? json : picker(json, paths);
  }

  private static Fields picker(JsonFields json, List<String> paths) {
    FieldPicker picker = new FieldPicker(json);
    picker.pick(Key.TYPE.name(), json);
    paths.forEach(path -> picker.pick(path, json));
    return picker;
  }

  @Override
  public void write(Report report) {
    json.beginObject(Key.ITEM);
    report.describe(fields);
    json.endObject();
    out.bytes[out.size - 1] = '\n';
  }
}
