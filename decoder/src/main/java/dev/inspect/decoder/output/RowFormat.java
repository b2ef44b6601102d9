package dev.inspect.decoder.output;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Chosen fields in a row: CSV, or columns between tabs. */
final class RowFormat implements Format {
  private final Buffer out;
  private final boolean csv;
  private final List<Cell> cells = new ArrayList<>();

  /** A picker gives a field to one cell, so paths such as ip and ip.ttl need one each. */
  private final List<FieldPicker> pickers = new ArrayList<>();

  RowFormat(Buffer out, List<String> paths, boolean csv) {
    this.out = out;
    this.csv = csv;
    Map<String, Integer> uses = new HashMap<>();
    for (String path : paths) {
      int index = uses.merge(path.split("\\.", -1)[0], 1, Integer::sum) - 1;
      boolean overlaps = paths.stream().filter(other -> overlap(path, other)).count() > 1;
      while (pickers.size() <= (overlaps ? index : 0)) {
        pickers.add(new FieldPicker(new NoFields()));
      }
      Cell cell = new Cell(!csv);
      pickers.get(overlaps ? index : 0).pick(path, cell);
      cells.add(cell);
      cell.text(Key.ITEM, path);
    }
    if (csv) {
      writeRow();
    }
  }

  private static boolean overlap(String one, String other) {
    return (one + ".").startsWith(other + ".") || other.startsWith(one + ".");
  }

  @Override
  public void write(Report report) {
    cells.forEach(Cell::clear);
    for (FieldPicker picker : pickers) {
      report.describe(picker);
    }
    writeRow();
  }

  private void writeRow() {
    for (Cell cell : cells) {
      if (csv) {
        writeCsv(cell);
      } else {
        out.put(cell.value.bytes, 0, cell.value.size);
      }
      out.put(csv ? ',' : '\t');
    }
    out.bytes[out.size - 1] = '\n';
  }

  private void writeCsv(Cell cell) {
    byte[] value = cell.value.bytes;
    int size = cell.value.size;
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
}
