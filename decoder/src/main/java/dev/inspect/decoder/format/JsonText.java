package dev.inspect.decoder.format;

import dev.inspect.decoder.text.Buffer;
import dev.inspect.decoder.text.Escapes;
import dev.inspect.decoder.text.Utf8;

/**
 * Writes a JSON document whose keys are not fields of a record. Every value is followed by a comma,
 * and a closing bracket takes the last back.
 */
public final class JsonText {
  private final Buffer out;

  public JsonText(Buffer out) {
    this.out = out;
  }

  /** Starts a member. The name is our own ASCII. */
  public JsonText key(String name) {
    out.put('"').ascii(name).put('"').put(':');
    return this;
  }

  public JsonText object() {
    out.put('{');
    return this;
  }

  public JsonText endObject() {
    return end('}');
  }

  public JsonText list() {
    out.put('[');
    return this;
  }

  public JsonText endList() {
    return end(']');
  }

  private JsonText end(char bracket) {
    out.takeBack(',');
    out.put(bracket).put(',');
    return this;
  }

  /** Writes text, which may come from the wire. */
  public JsonText text(String value) {
    byte[] bytes = Utf8.encode(value);
    return text(bytes, 0, bytes.length);
  }

  public JsonText text(byte[] data, int at, int end) {
    Escapes.json(out.put('"'), data, at, end);
    out.put('"').put(',');
    return this;
  }

  public JsonText number(long value) {
    out.number(value).put(',');
    return this;
  }

  /** Writes nanoseconds as milliseconds, to the microsecond. */
  public JsonText millis(long nanos) {
    long micros = Math.abs(nanos / 1000);
    out.ascii(nanos <= -1000 ? "-" : "").number(micros / 1000);
    if (micros % 1000 != 0) {
      out.put('.').digits((int) (micros % 1000), 3);
    }
    out.put(',');
    return this;
  }

  public JsonText flag(boolean value) {
    out.ascii(value ? "true," : "false,");
    return this;
  }

  public JsonText absent() {
    out.ascii("null,");
    return this;
  }
}
