package dev.inspect.decoder.message;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inspect.decoder.message.parse.Secrets;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;

/**
 * Passes on a protocol's own fields of a record that has a secret, which any of them may hold. A
 * text gets through only if the masked summary shows it too.
 */
public final class MaskedFields implements FieldVisitor {
  private final String shown;
  private final FieldVisitor out;

  public MaskedFields(String maskedSummary, FieldVisitor out) {
    shown = " " + maskedSummary + " ";
    this.out = out;
  }

  private String masked(String value) {
    return shown.contains(" " + value + " ") ? value : Secrets.MASK;
  }

  @Override
  public void text(Field field, byte[] data, int at, int length) {
    out.text(field, masked(new String(data, at, length, UTF_8)));
  }

  @Override
  public void entry(String name, String value) {
    out.entry(name, masked(value));
  }

  @Override
  public void bytes(Field field, byte[] data, int at, int length) {
    out.bytes(field, data, at, 0);
  }

  /** An item of a list may be a statement's parameter. */
  @Override
  public void number(Field field, long value) {
    if (field != Field.ITEM) {
      out.number(field, value);
    }
  }

  @Override
  public boolean wants(Field field) {
    return out.wants(field);
  }

  @Override
  public void word(Field field, String value) {
    out.word(field, value);
  }

  @Override
  public void real(Field field, double value) {
    out.real(field, value);
  }

  @Override
  public void duration(Field field, long nanos) {
    out.duration(field, nanos);
  }

  @Override
  public void time(Field field, long nanos) {
    out.time(field, nanos);
  }

  @Override
  public void ip(Field field, byte[] data, int at, int length) {
    out.ip(field, data, at, length);
  }

  @Override
  public void mac(Field field, byte[] data, int at, int length) {
    out.mac(field, data, at, length);
  }

  @Override
  public void flag(Field field, boolean value) {
    out.flag(field, value);
  }

  @Override
  public void beginObject(Field field) {
    out.beginObject(field);
  }

  @Override
  public void endObject() {
    out.endObject();
  }

  @Override
  public void beginList(Field field) {
    out.beginList(field);
  }

  @Override
  public void endList() {
    out.endList();
  }
}
