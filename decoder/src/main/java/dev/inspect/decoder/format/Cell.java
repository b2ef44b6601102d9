package dev.inspect.decoder.format;

import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.text.Buffer;
import dev.inspect.decoder.text.Escapes;

/** One cell of a row. Several values are joined by commas, and an object is written as JSON. */
final class Cell extends FieldWriter {
  final Buffer value = new Buffer();
  private final JsonWriter json = new JsonWriter(value);
  private final boolean oneLine;
  private int objectDepth;
  private boolean captured;

  Cell(boolean oneLine) {
    this.oneLine = oneLine;
  }

  void clear() {
    value.clear();
    captured = false;
  }

  /** Whether the cell holds text that came from the wire. */
  boolean captured() {
    return captured;
  }

  @Override
  protected Buffer open(Field field, boolean string) {
    if (objectDepth > 0) {
      return json.open(field, string);
    }
    return value.size() > 0 ? value.put(',') : value;
  }

  @Override
  protected void close(boolean string) {
    if (objectDepth > 0) {
      json.close(string);
    }
  }

  @Override
  public void text(Field field, byte[] data, int at, int length) {
    captured = true;
    if (objectDepth > 0) {
      json.text(field, data, at, length);
      return;
    }
    open(field, true);
    int end = at + length;
    if (oneLine) {
      Escapes.oneLine(value, data, at, end, 4 * length);
      return;
    }
    // A carriage return is harmless, and kept, just before a line feed.
    int start = at;
    for (int i = at; i < end - 1; i++) {
      if (data[i] == '\r' && data[i + 1] == '\n') {
        Escapes.cell(value, data, start, i);
        value.put('\r');
        start = i + 1;
      }
    }
    Escapes.cell(value, data, start, end);
  }

  @Override
  public void beginObject(Field field) {
    if (objectDepth == 0) {
      open(field, false);
    }
    json.beginObject(objectDepth++ == 0 ? Field.ITEM : field);
  }

  @Override
  public void endObject() {
    json.endObject();
    if (--objectDepth == 0) {
      value.takeBack(',');
    }
  }

  @Override
  public void beginList(Field field) {
    if (objectDepth > 0) {
      json.beginList(field);
    }
  }

  @Override
  public void endList() {
    if (objectDepth > 0) {
      json.endList();
    }
  }

  @Override
  public void entry(String name, String text) {
    captured = true;
    if (objectDepth > 0) {
      json.entry(name, text);
    } else {
      text(Field.ITEM, text);
    }
  }
}
