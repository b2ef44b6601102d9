package dev.inspect.decoder.format;

import dev.inspect.capture.Frame;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.text.Addresses;
import dev.inspect.decoder.text.Buffer;
import dev.inspect.decoder.text.DateText;
import dev.inspect.decoder.text.Reals;

/**
 * Writes values as text. A subclass says what goes around each, and how captured text is escaped.
 */
public abstract class FieldWriter implements FieldVisitor {
  private final DateText dates = DateText.utc();

  protected FieldWriter() {}

  /** Starts a value that needs no escaping, and returns where to write it. */
  protected abstract Buffer open(Field field, boolean string);

  protected abstract void close(boolean string);

  @Override
  public final void word(Field field, String value) {
    open(field, true).ascii(value);
    close(true);
  }

  @Override
  public void number(Field field, long value) {
    open(field, false).number(value);
    close(false);
  }

  @Override
  public final void flag(Field field, boolean value) {
    open(field, false).ascii(value ? "true" : "false");
    close(false);
  }

  @Override
  public final void real(Field field, double value) {
    open(field, false).ascii(Reals.text(value));
    close(false);
  }

  @Override
  public final void duration(Field field, long nanos) {
    open(field, false).seconds(nanos, 9);
    close(false);
  }

  @Override
  public final void time(Field field, long nanos) {
    if (nanos != Frame.NO_TIME) {
      dates.write(open(field, true), nanos);
      close(true);
    }
  }

  @Override
  public final void ip(Field field, byte[] data, int at, int length) {
    Addresses.ip(open(field, true), data, at, length);
    close(true);
  }

  @Override
  public final void mac(Field field, byte[] data, int at, int length) {
    Addresses.mac(open(field, true), data, at, length);
    close(true);
  }

  @Override
  public final void bytes(Field field, byte[] data, int at, int length) {
    open(field, true).hex(data, at, length);
    close(true);
  }
}
