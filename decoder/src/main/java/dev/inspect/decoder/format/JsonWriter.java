package dev.inspect.decoder.format;

import dev.inspect.decoder.record.CommonFields;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.text.Buffer;
import dev.inspect.decoder.text.Escapes;
import dev.inspect.decoder.text.Label;
import dev.inspect.decoder.text.Utf8;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Fields as JSON. Every value is followed by a comma, and a closing bracket takes the last back.
 */
public final class JsonWriter extends FieldWriter {
  private final Buffer out;

  /** By the index of each field that has been written. */
  private @Nullable Label[] keys = new Label[256];

  public JsonWriter(Buffer out) {
    this.out = out;
  }

  @Override
  protected Buffer open(Field field, boolean string) {
    key(field);
    return string ? out.put('"') : out;
  }

  @Override
  protected void close(boolean string) {
    if (string) {
      out.put('"');
    }
    out.put(',');
  }

  @Override
  public void text(Field field, byte[] data, int at, int length) {
    Escapes.json(open(field, true), data, at, at + length);
    close(true);
  }

  @Override
  public void beginObject(Field field) {
    key(field).put('{');
  }

  @Override
  public void endObject() {
    end('}');
  }

  @Override
  public void beginList(Field field) {
    key(field).put('[');
  }

  @Override
  public void endList() {
    end(']');
  }

  private void end(char bracket) {
    out.takeBack(',');
    out.put(bracket).put(',');
  }

  @Override
  public void number(Field field, long value) {
    key(field).number(value).put(',');
  }

  /** Checks for UTF-8 while it escapes, and starts again in hex if it finds otherwise. */
  @Override
  public void payload(byte[] data, int at, int length) {
    number(CommonFields.PAYLOAD_LEN, length);
    int start = out.size();
    if (Escapes.strictJson(open(CommonFields.PAYLOAD_TEXT, true), data, at, at + length)) {
      close(true);
    } else {
      out.truncate(start);
      bytes(CommonFields.PAYLOAD_HEX, data, at, length);
    }
  }

  @Override
  public void entry(String name, String value) {
    byte[] bytes = Utf8.encode(name);
    Escapes.json(out.put('"'), bytes, 0, bytes.length);
    out.put('"').put(':');
    text(Field.ITEM, value);
  }

  private Buffer key(Field field) {
    Label key = field.index() < keys.length ? keys[field.index()] : null;
    return (key == null ? newKey(field) : key).write(out);
  }

  /** An item of a list has an empty name, and no key. */
  private Label newKey(Field field) {
    Label key = new Label(field.name().isEmpty() ? "" : '"' + field.name() + "\":");
    keys = Arrays.copyOf(keys, Math.max(keys.length, field.index() + 1));
    keys[field.index()] = key;
    return key;
  }
}
