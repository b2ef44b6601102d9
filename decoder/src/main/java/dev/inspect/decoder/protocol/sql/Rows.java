package dev.inspect.decoder.protocol.sql;

import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Body;
import dev.inspect.decoder.message.parse.ByteReader;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Payload;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;

/** Collects the rows of one result after another. They are decoded only if they are shown. */
public final class Rows {
  private static final int MAX_SHOWN = 20;
  private static final int MAX_CELL = 40;

  /** Reads one row. */
  @FunctionalInterface
  public interface Decoder {
    List<SqlValue> row(ByteReader in) throws Malformed;
  }

  private final Body body;
  private long count;
  private long length;
  private long missing;

  public Rows(Account account) {
    body = new Body(account, !account.budget().headsOnly());
  }

  public void add(Payload row) {
    if (body.length() == length) {
      body.add(row.data(), row.at(), row.end());
    }
    count++;
    length += row.length();
    missing += row.missing();
  }

  public long count() {
    return count;
  }

  /** Hands over the bytes, until the next packet, and starts afresh. */
  public Payload take() {
    Payload kept = body.take();
    Payload all = new Payload(kept.data(), kept.at(), kept.kept(), length, missing);
    count = 0;
    length = 0;
    missing = 0;
    return all;
  }

  /** Gives a message the rows, as its payload and as a table, and starts afresh. */
  public Message giveTo(Message message, List<Column> columns, Decoder decoder) {
    long total = count;
    Payload rows = take();
    return message
        .payload(rows)
        .shown(Message.Shown.ON_REQUEST)
        .rendering(() -> table(names(columns), decode(rows, decoder, MAX_SHOWN), total))
        .with(
            out -> {
              if (!columns.isEmpty() && out.wants(SqlFields.COLUMNS)) {
                out.texts(SqlFields.COLUMNS, names(columns));
              }
              if (out.wants(SqlFields.VALUES)) {
                decode(rows, decoder, 1).forEach(row -> out.texts(SqlFields.VALUES, row));
              }
            });
  }

  private static List<String> names(List<Column> columns) {
    return columns.stream().map(Column::name).toList();
  }

  private static List<List<String>> decode(Payload rows, Decoder decoder, int most) {
    List<List<String>> decoded = new ArrayList<>();
    ByteReader in = new ByteReader("", rows);
    try {
      while (in.hasRemaining() && decoded.size() < most) {
        decoded.add(SqlValue.texts(decoder.row(in)));
      }
    } catch (Malformed e) {
      // The table says how many rows it lacks.
      return decoded;
    }
    return decoded;
  }

  private static String table(List<String> names, List<List<String>> rows, long total) {
    List<List<String>> lines = new ArrayList<>();
    if (!names.isEmpty()) {
      lines.add(names);
    }
    lines.addAll(rows);
    lines.replaceAll(
        line -> line.stream().map(cell -> SqlMessages.oneLine(cell, MAX_CELL)).toList());
    int[] widths = new int[lines.stream().mapToInt(List::size).max().orElse(0)];
    for (List<String> line : lines) {
      for (int i = 0; i < line.size(); i++) {
        widths[i] = Math.max(widths[i], line.get(i).length());
      }
    }
    if (!names.isEmpty()) {
      lines.add(1, Arrays.stream(widths).mapToObj("-"::repeat).toList());
    }
    StringBuilder table = new StringBuilder();
    for (List<String> line : lines) {
      StringJoiner cells = new StringJoiner(" | ");
      for (int i = 0; i < line.size(); i++) {
        cells.add(line.get(i) + " ".repeat(widths[i] - line.get(i).length()));
      }
      table.append(cells.toString().stripTrailing()).append('\n');
    }
    long more = total - rows.size();
    return table + (more > 0 ? "(and " + SqlMessages.rows(more) + " not shown)\n" : "");
  }
}
