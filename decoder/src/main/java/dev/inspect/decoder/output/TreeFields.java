package dev.inspect.decoder.output;

/** Fields as {@code name=value} after a title, with each nested object on a deeper line. */
final class TreeFields extends Fields {
  /** Roughly where a line wraps. */
  private static final int WIDTH = 88;

  private final Text text;
  private final Buffer out;
  private int indent;
  private int column;
  private int valueStart;
  private Key list = Key.ITEM;
  private int items;
  private boolean afterObject;

  TreeFields(Text text) {
    this.text = text;
    out = text.buffer();
  }

  void start(int indent, String title) {
    this.indent = indent;
    afterObject = false;
    out.spaces(indent);
    text.style(Style.PROTOCOL).text(title).style(Style.PLAIN);
    column = indent + title.length();
  }

  @Override
  Buffer open(Key key, boolean string) {
    if (key == Key.ITEM && items++ > 0) {
      out.put(',');
    } else {
      String name = (key == Key.ITEM ? list : key).name();
      if (column + name.length() > WIDTH || afterObject) {
        text.endLine();
        column = indent + 2;
        out.spaces(column);
        afterObject = false;
      }
      text.ascii("  ").style(Style.DIM).text(name).ascii("=").style(Style.PLAIN);
      column += name.length() + 3;
    }
    valueStart = out.size;
    return out;
  }

  @Override
  void close(boolean string) {
    column += out.size - valueStart;
  }

  @Override
  public void code(Key key, int value, int hexDigits) {
    open(key, false).ascii("0x").hex(value, hexDigits);
    close(false);
  }

  @Override
  public void text(Key key, byte[] data, int at, int length) {
    open(key, true);
    text.text(data, at, length);
    close(true);
  }

  @Override
  public void beginObject(Key key) {
    text.endLine();
    start(indent + 2, (key == Key.ITEM ? list : key).name());
  }

  @Override
  public void endObject() {
    indent -= 2;
    afterObject = true;
  }

  @Override
  public void beginList(Key key) {
    list = key;
    items = 0;
  }

  @Override
  public void endList() {}
}
