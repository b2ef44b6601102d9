package dev.inspect.decoder.output;

/**
 * Fields as JSON. Every value is followed by a comma, and a closing bracket takes the last back.
 */
final class JsonFields extends Fields {
  private final Buffer out;

  JsonFields(Buffer out) {
    this.out = out;
  }

  @Override
  Buffer open(Key key, boolean string) {
    key.writeJson(out);
    return string ? out.put('"') : out;
  }

  @Override
  void close(boolean string) {
    if (string) {
      out.put('"');
    }
    out.put(',');
  }

  @Override
  public void text(Key key, byte[] data, int at, int length) {
    Escapes.json(open(key, true), data, at, at + length);
    close(true);
  }

  @Override
  public void beginObject(Key key) {
    key.writeJson(out).put('{');
  }

  @Override
  public void endObject() {
    end('}');
  }

  @Override
  public void beginList(Key key) {
    key.writeJson(out).put('[');
  }

  @Override
  public void endList() {
    end(']');
  }

  private void end(char bracket) {
    if (out.bytes[out.size - 1] == ',') {
      out.size--;
    }
    out.put(bracket).put(',');
  }

  @Override
  public void number(Key key, long value) {
    key.writeJson(out).number(value).put(',');
  }

  /** Checks for UTF-8 while it escapes, and starts again in hex if it finds otherwise. */
  @Override
  public void payload(byte[] data, int at, int length) {
    number(Key.PAYLOAD_LEN, length);
    int start = out.size;
    if (Escapes.strictJson(open(Key.PAYLOAD_TEXT, true), data, at, at + length)) {
      close(true);
    } else {
      out.size = start;
      hex(Key.PAYLOAD_HEX, data, at, length);
    }
  }
}
