package dev.inspect.decoder.output;

/** Where the fields that nobody asked for go. */
final class NoFields extends Fields {
  private final Buffer scratch = new Buffer();

  @Override
  Buffer open(Key key, boolean string) {
    scratch.clear();
    return scratch;
  }

  @Override
  void close(boolean string) {}

  @Override
  public void text(Key key, byte[] data, int at, int length) {}

  @Override
  public void payload(byte[] data, int at, int length) {}

  @Override
  public void beginObject(Key key) {}

  @Override
  public void endObject() {}

  @Override
  public void beginList(Key key) {}

  @Override
  public void endList() {}
}
