package dev.inspect.decoder.output;

/** One cell of a row. Several values are joined by commas, and an object is written as JSON. */
final class Cell extends Fields {
  final Buffer value = new Buffer();
  private final JsonFields json = new JsonFields(value);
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
  Buffer open(Key key, boolean string) {
    if (objectDepth > 0) {
      return json.open(key, string);
    }
    return value.size > 0 ? value.put(',') : value;
  }

  @Override
  void close(boolean string) {
    if (objectDepth > 0) {
      json.close(string);
    }
  }

  @Override
  public void text(Key key, byte[] data, int at, int length) {
    captured = true;
    if (objectDepth > 0) {
      json.text(key, data, at, length);
      return;
    }
    open(key, true);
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
  public void beginObject(Key key) {
    if (objectDepth == 0) {
      open(key, false);
    }
    json.beginObject(objectDepth++ == 0 ? Key.ITEM : key);
  }

  @Override
  public void endObject() {
    json.endObject();
    if (--objectDepth == 0) {
      value.size--;
    }
  }

  @Override
  public void beginList(Key key) {
    if (objectDepth > 0) {
      json.beginList(key);
    }
  }

  @Override
  public void endList() {
    if (objectDepth > 0) {
      json.endList();
    }
  }
}
