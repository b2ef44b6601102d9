package dev.inspect.decoder.format;

import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.NoFields;
import dev.inspect.decoder.record.TypedRecord;
import dev.inspect.decoder.text.Buffer;
import dev.inspect.decoder.text.Utf8;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Chosen fields in a row: CSV, or columns between tabs. */
final class RowFormat implements ForkableFormat {
  private final Buffer out;
  private final List<String> paths;
  private final Aliases aliases;
  private final boolean csv;
  private final List<Cell> cells = new ArrayList<>();

  /** A picker gives a field to one cell, so paths such as ip and ip.ttl need one each. */
  private final List<FieldPicker> pickers = new ArrayList<>();

  RowFormat(Buffer out, List<String> paths, Aliases aliases, boolean csv) {
    this.paths = paths;
    this.aliases = aliases;
    this.out = out;
    this.csv = csv;
    Map<String, Integer> uses = new HashMap<>();
    for (String path : paths) {
      Cell cell = new Cell(!csv);
      cells.add(cell);
      cell.text(Field.ITEM, path);
      if (aliases.has(path)) {
        continue;
      }
      int index = uses.merge(path.split("\\.", -1)[0], 1, Integer::sum) - 1;
      boolean overlaps = paths.stream().filter(other -> overlap(path, other)).count() > 1;
      while (pickers.size() <= (overlaps ? index : 0)) {
        pickers.add(new FieldPicker(NoFields.VISITOR));
      }
      pickers.get(overlaps ? index : 0).pick(path, cell);
    }
    if (csv) {
      writeRow();
    }
  }

  private static boolean overlap(String one, String other) {
    return one.equalsIgnoreCase(other)
        || one.startsWith(other + ".")
        || other.startsWith(one + ".");
  }

  @Override
  public void write(TypedRecord record) {
    cells.forEach(Cell::clear);
    for (FieldPicker picker : pickers) {
      record.describe(picker);
    }
    if (!aliases.isEmpty()) {
      aliases.load(record);
      for (int i = 0; i < paths.size(); i++) {
        if (aliases.has(paths.get(i))) {
          aliases.describe(paths.get(i), cells.get(i));
        }
      }
    }
    writeRow();
  }

  private void writeRow() {
    for (Cell cell : cells) {
      if (csv) {
        writeCsv(cell);
      } else {
        out.put(cell.value.array(), 0, cell.value.size());
      }
      out.put(csv ? ',' : '\t');
    }
    out.truncate(out.size() - 1).put('\n');
  }

  private void writeCsv(Cell cell) {
    byte[] value = cell.value.array();
    int size = cell.value.size();
    // Readers skip a blank line, so a row's only cell is quoted when it is empty.
    boolean quoted = size == 0 && cells.size() == 1;
    for (int i = 0; i < size && !quoted; i++) {
      byte b = value[i];
      quoted = b == ',' || b == '"' || b == '\n' || b == '\t' || b == ';';
    }
    if (quoted) {
      out.put('"');
    }
    if (cell.captured() && looksLikeFormula(value, size)) {
      out.put('\'');
    }
    int start = 0;
    for (int i = 0; quoted && i < size; i++) {
      if (value[i] == '"') {
        out.put(value, start, i + 1 - start);
        start = i;
      }
    }
    out.put(value, start, size - start);
    if (quoted) {
      out.put('"');
    }
  }

  /** Spreadsheets skip leading white space, and some take the full-width signs too. */
  private static boolean looksLikeFormula(byte[] value, int size) {
    int at = 0;
    while (at < size && value[at] == ' ') {
      at++;
    }
    return at < size && "=+-@\t\r\n＝＋－＠".indexOf(Utf8.codePoint(value, at, size)) >= 0;
  }

  @Override
  public boolean reads(Field field) {
    for (FieldPicker picker : pickers) {
      if (picker.reads(field)) {
        return true;
      }
    }
    return aliases.reads(field);
  }

  @Override
  public ForkableFormat fork(Buffer other) {
    return new RowFormat(other, paths, aliases.copy(), csv);
  }
}
