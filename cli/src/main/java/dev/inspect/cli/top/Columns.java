package dev.inspect.cli.top;

import dev.inspect.decoder.format.layout.Style;
import dev.inspect.decoder.text.Units;
import dev.inspect.decoder.view.top.Row;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jline.utils.AttributedString;
import org.jline.utils.AttributedStringBuilder;

/** The table's columns, fitted to some rows and a width. */
final class Columns {
  private static final int AMOUNT = "1.00 MB/s".length();
  private static final int LEAST_ENDPOINT = 12;
  private static final int LEAST_HISTORY = 6;
  private static final int LEAST_PROCESS = 8;
  private static final int LEAST_FINDINGS = 11;

  /** A column. One that is cut keeps its end if it is {@code tailed}: ports, the latest seconds. */
  private static final class Column {
    final String title;
    final Style style;
    final Function<Row, String> text;
    boolean right;
    boolean tailed;
    int width;

    Column(String title, Style style, Function<Row, String> text) {
      this.title = title;
      this.style = style;
      this.text = text;
      width = title.length();
    }
  }

  private final Palette palette;
  private final List<Row> rows;
  private final List<Column> columns = new ArrayList<>();
  private final int width;

  Columns(Palette palette, List<Row> rows, int width) {
    this.palette = palette;
    this.rows = rows;
    this.width = width;
    add("FLOW", Style.DIM, row -> Long.toString(row.id())).right = true;
    Column protocol = add("PROTO", Style.PROTOCOL, row -> row.protocol().toUpperCase(Locale.ROOT));
    Column client = add("CLIENT", Style.CLIENT, Row::client);
    Column server = add("SERVER", Style.SERVER, Row::server);
    Column process = add("PROCESS", Style.GOOD, Row::process);
    Column rate =
        add("RATE", Style.STRONG, row -> row.rate() == 0 ? "-" : Units.bytes(row.rate()) + "/s");
    Column bytes = add("BYTES", Style.PLAIN, row -> Units.bytes(row.bytes()));
    Column history = add("HISTORY", Style.GOOD, row -> palette.sparkline(row.history()));
    Column state = add("STATE", Style.PLAIN, Row::state);
    Column findings = add("FINDINGS", Style.ERROR, Columns::codes);
    rate.width = AMOUNT;
    bytes.width = AMOUNT - "/s".length();
    rate.right = true;
    bytes.right = true;
    client.tailed = true;
    server.tailed = true;
    history.tailed = true;
    if (rows.stream().allMatch(row -> row.process().isEmpty())) {
      process.width = 0;
    }
    // What tells least gives way first.
    shrink(history, LEAST_HISTORY + 1);
    drop(state);
    drop(bytes);
    shrink(process, LEAST_PROCESS);
    shrink(findings, LEAST_FINDINGS);
    shrink(client, LEAST_ENDPOINT);
    shrink(server, LEAST_ENDPOINT);
    drop(protocol);
    drop(history);
    drop(process);
  }

  private Column add(String title, Style style, Function<Row, String> text) {
    Column column = new Column(title, style, text);
    for (Row row : rows) {
      column.width = Math.max(column.width, new AttributedString(text.apply(row)).columnLength());
    }
    columns.add(column);
    return column;
  }

  private static String codes(Row row) {
    return row.findings().stream()
        .map(found -> found.code().word())
        .collect(Collectors.joining(","));
  }

  private int excess() {
    return columns.stream().mapToInt(column -> column.width == 0 ? 0 : column.width + 1).sum()
        - 1
        - width;
  }

  private void shrink(Column column, int least) {
    column.width = Math.min(column.width, Math.max(least, column.width - excess()));
  }

  private void drop(Column column) {
    column.width = excess() > 0 ? 0 : column.width;
  }

  AttributedString heading() {
    return line(column -> new AttributedString(column.title, palette.of(Style.STRONG)));
  }

  AttributedString row(Row row) {
    return line(column -> new AttributedString(column.text.apply(row), palette.of(column.style)));
  }

  private AttributedString line(Function<Column, AttributedString> cells) {
    AttributedStringBuilder line = new AttributedStringBuilder();
    for (Column column : columns) {
      if (column.width > 0) {
        AttributedString cell = cells.apply(column);
        int start = column.tailed ? Math.max(0, cell.columnLength() - column.width) : 0;
        cell = cell.columnSubSequence(start, start + column.width);
        String padding = " ".repeat(Math.max(0, column.width - cell.columnLength()));
        line.append(column.right ? padding : "")
            .append(cell)
            .append(column.right ? " " : padding + " ");
      }
    }
    return line.toAttributedString();
  }
}
