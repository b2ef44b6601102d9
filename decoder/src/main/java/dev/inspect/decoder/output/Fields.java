package dev.inspect.decoder.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inspect.capture.Frame;

/**
 * Takes the named values of a record, in order. A record describes itself once, to this, and each
 * format is a subclass. In a list, every key is {@link Key#ITEM}.
 */
public abstract class Fields {
  private final DateText dates = DateText.utc();

  Fields() {}

  /** Starts a value that needs no escaping, and returns where to write it. */
  abstract Buffer open(Key key, boolean string);

  abstract void close(boolean string);

  /** Adds captured text. */
  public abstract void text(Key key, byte[] data, int at, int length);

  /** Adds text, which may come from the wire. */
  public final void text(Key key, String value) {
    byte[] bytes = value.getBytes(UTF_8);
    text(key, bytes, 0, bytes.length);
  }

  public abstract void beginObject(Key key);

  public abstract void endObject();

  public abstract void beginList(Key key);

  public abstract void endList();

  /** Adds {@code payload_len}, and {@code payload_text} or {@code payload_hex}. */
  public void payload(byte[] data, int at, int length) {
    number(Key.PAYLOAD_LEN, length);
    if (Utf8.isValid(data, at, length)) {
      text(Key.PAYLOAD_TEXT, data, at, length);
    } else {
      hex(Key.PAYLOAD_HEX, data, at, length);
    }
  }

  /** Adds one of our own ASCII words, such as "udp". Never pass captured text. */
  public final void word(Key key, String value) {
    open(key, true).ascii(value);
    close(true);
  }

  public void number(Key key, long value) {
    open(key, false).number(value);
    close(false);
  }

  /** Adds a number that people read in hex, such as an EtherType. In JSON it is a number. */
  public void code(Key key, int value, int hexDigits) {
    number(key, value & 0xffff_ffffL);
  }

  public final void flag(Key key, boolean value) {
    open(key, false).ascii(value ? "true" : "false");
    close(false);
  }

  /** Adds a length of time, as a number of seconds. */
  public final void seconds(Key key, long nanos) {
    open(key, false).seconds(nanos, 9);
    close(false);
  }

  /** Adds a moment, unless it is {@link Frame#NO_TIME}. */
  public final void time(Key key, long nanos) {
    if (nanos != Frame.NO_TIME) {
      dates.write(open(key, true), nanos);
      close(true);
    }
  }

  public final void ip(Key key, byte[] data, int at, int length) {
    Addresses.ip(open(key, true), data, at, length);
    close(true);
  }

  public final void mac(Key key, byte[] data, int at, int length) {
    Addresses.mac(open(key, true), data, at, length);
    close(true);
  }

  public final void hex(Key key, byte[] data, int at, int length) {
    open(key, true).hex(data, at, length);
    close(true);
  }
}
