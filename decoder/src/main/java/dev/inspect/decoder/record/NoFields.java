package dev.inspect.decoder.record;

/** A visitor that wants nothing. Extend it to read a few fields. */
public class NoFields implements FieldVisitor {
  public static final FieldVisitor VISITOR = new NoFields();

  protected NoFields() {}

  @Override
  public boolean wants(Field field) {
    return false;
  }

  @Override
  public void number(Field field, long value) {}

  @Override
  public void real(Field field, double value) {}

  @Override
  public void duration(Field field, long nanos) {}

  @Override
  public void time(Field field, long nanos) {}

  @Override
  public void ip(Field field, byte[] data, int at, int length) {}

  @Override
  public void mac(Field field, byte[] data, int at, int length) {}

  @Override
  public void text(Field field, byte[] data, int at, int length) {}

  @Override
  public void text(Field field, String value) {}

  @Override
  public void bytes(Field field, byte[] data, int at, int length) {}

  @Override
  public void flag(Field field, boolean value) {}

  @Override
  public void entry(String name, String value) {}

  @Override
  public void beginObject(Field field) {}

  @Override
  public void endObject() {}

  @Override
  public void beginList(Field field) {}

  @Override
  public void endList() {}
}
