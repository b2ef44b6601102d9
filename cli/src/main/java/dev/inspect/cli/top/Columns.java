package dev.inspect.cli.top;

import dev.inspect.decoder.format.layout.Style;
import dev.inspect.decoder.text.Units;
import dev.inspect.decoder.view.top.Row;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jline.utils.AttributedString;
import org.jline.utils.AttributedStringBuilder;

/** The table's columns, fitted to some rows and a width. A value that is cut shows where. */
final class Columns {
  private static final int AMOUNT = "1.00 MB/s".length();
  private static final int IPV4_ENDPOINT = "255.255.255.255:65535".length();
  private static final int LEAST_ENDPOINT = 12;
  private static final int LEAST_PROCESS = "name~ 4194304".length();
  private static final int LEAST_FINDINGS = 11;

  private final class Column {
    final String title;
    final Style style;
    final Function<Row, String> text;
    BiFunction<AttributedString, Integer, AttributedString> cut = palette::cutEnd;
    boolean right;

    /** What its longest value needs. */
    int wanted;

    int width;

    Column(String title, Style style, Function<Row, String> text, int most) {
      this.title = title;
      this.style = style;
      this.text = text;
      wanted = title.length();
      for (Row row : rows) {
        wanted = Math.max(wanted, new AttributedString(text.apply(row)).columnLength());
      }
      width = Math.min(wanted, most);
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
    add("FLOW", Style.DIM, row -> Long.toString(row.id()), width).right = true;
    Column protocol =
        add("PROTO", Style.PROTOCOL, row -> row.protocol().toUpperCase(Locale.ROOT), width);
    Column client = add("CLIENT", Style.CLIENT, Row::client, IPV4_ENDPOINT);
    Column server = add("SERVER", Style.SERVER, Row::server, IPV4_ENDPOINT);
    Column process = add("PROCESS", Style.GOOD, Row::process, LEAST_PROCESS);
    Column rate =
        add(
            "RATE",
            Style.STRONG,
            row -> row.rate() == 0 ? "-" : Units.bytes(row.rate()) + "/s",
            width);
    Column bytes = add("BYTES", Style.PLAIN, row -> Units.bytes(row.bytes()), width);
    Column history =
        add("HISTORY", Style.GOOD, row -> palette.sparkline(row.history()), "HISTORY".length());
    Column state = add("STATE", Style.PLAIN, Row::state, width);
    Column findings = add("FINDINGS", Style.ERROR, Columns::codes, LEAST_FINDINGS);
    rate.width = AMOUNT;
    bytes.width = AMOUNT - "/s".length();
    rate.right = true;
    bytes.right = true;
    client.cut = palette::cutStart;
    server.cut = palette::cutStart;
    process.cut = this::cutName;
    // It is a picture of the latest seconds, however many.
    history.cut = (cell, room) -> cell.subSequence(cell.length() - room, cell.length());
    if (rows.stream().allMatch(row -> row.process().isEmpty())) {
      columns.remove(process);
    }
    // What tells least gives way first.
    List.of(state, bytes, history, protocol).forEach(this::drop);
    if (excess() > 0 && rows.stream().allMatch(row -> row.findings().isEmpty())) {
      columns.remove(findings);
    }
    List.of(process, rate).forEach(this::drop);
    for (Column column : List.of(client, server)) {
      column.width = Math.min(column.width, Math.max(LEAST_ENDPOINT, column.width - excess()));
    }
    List.of(client, findings, server).forEach(this::drop);
    for (Column column : List.of(findings, server, client, process, history)) {
      column.width = Math.max(column.width, Math.min(column.wanted, column.width - excess()));
    }
  }

  /** Adds a column that starts no wider than {@code most}, and grows if room is left. */
  private Column add(String title, Style style, Function<Row, String> text, int most) {
    Column column = new Column(title, style, text, most);
    columns.add(column);
    return column;
  }

  private static String codes(Row row) {
    return row.findings().stream()
        .map(found -> found.code().word())
        .collect(Collectors.joining(","));
  }

  private int excess() {
    return columns.stream().mapToInt(column -> column.width + 1).sum() - 1 - width;
  }

  private void drop(Column column) {
    if (excess() > 0) {
      columns.remove(column);
    }
  }

  /** Cuts a program's name, and never its id. */
  private AttributedString cutName(AttributedString cell, int room) {
    int space = Math.max(0, cell.toString().lastIndexOf(' '));
    AttributedString id = cell.subSequence(space, cell.length());
    return AttributedString.join(
        AttributedString.EMPTY, palette.cutEnd(cell.subSequence(0, space), room - id.length()), id);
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
      AttributedString cell = cells.apply(column);
      if (cell.columnLength() > column.width) {
        cell = column.cut.apply(cell, column.width);
      }
      String padding = " ".repeat(Math.max(0, column.width - cell.columnLength()));
      line.append(line.length() == 0 ? "" : " ")
          .append(column.right ? padding : "")
          .append(cell)
          .append(column.right ? "" : padding);
    }
    return line.toAttributedString();
  }
}
