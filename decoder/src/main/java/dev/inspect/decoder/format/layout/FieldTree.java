package dev.inspect.decoder.format.layout;

import dev.inspect.decoder.format.FieldWriter;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.text.Buffer;

/** Fields as {@code name=value} after a title, with each nested object on a deeper line. */
final class FieldTree extends FieldWriter {
  /** Roughly where a line wraps, unless it is fitted to a terminal. */
  private static final int WIDTH = 88;

  private final TextWriter text;
  private final Buffer out;
  private int indent;
  private int column;
  private int valueStart;
  private Field list = Field.ITEM;
  private int items;
  private boolean afterObject;

  FieldTree(TextWriter text) {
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
  protected Buffer open(Field field, boolean string) {
    if (field == Field.ITEM && items++ > 0) {
      out.put(',');
    } else {
      String name = (field == Field.ITEM ? list : field).name();
      if ((column + name.length() > WIDTH && !text.fitted()) || afterObject) {
        text.endLine();
        column = indent + 2;
        out.spaces(column);
        afterObject = false;
      }
      text.ascii("  ").style(Style.DIM).text(name).ascii("=").style(Style.PLAIN);
      column += name.length() + 3;
    }
    valueStart = out.size();
    return out;
  }

  @Override
  protected void close(boolean string) {
    column += out.size() - valueStart;
  }

  @Override
  public void code(Field field, int value, int hexDigits) {
    open(field, false).ascii("0x").hex(value, hexDigits);
    close(false);
  }

  @Override
  public void text(Field field, byte[] data, int at, int length) {
    open(field, true);
    text.text(data, at, length);
    close(true);
  }

  @Override
  public void beginObject(Field field) {
    text.endLine();
    start(indent + 2, (field == Field.ITEM ? list : field).name());
  }

  @Override
  public void endObject() {
    indent -= 2;
    afterObject = true;
  }

  @Override
  public void beginList(Field field) {
    list = field;
    items = 0;
  }

  @Override
  public void endList() {}

  @Override
  public void entry(String name, String value) {
    text(Field.ITEM, name + ": " + value);
  }
}
