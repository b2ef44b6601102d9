package dev.inspect.cli.top;

import dev.inspect.decoder.filter.Filter;
import dev.inspect.decoder.filter.FilterException;
import dev.inspect.decoder.lookup.PacketHistory;
import dev.inspect.decoder.text.Escapes;
import dev.inspect.decoder.view.View;
import dev.inspect.decoder.view.top.Board;
import dev.inspect.decoder.view.top.Row;
import dev.inspect.decoder.view.top.Snapshot;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What was typed after {@code /}: an expression over flows if it is one, and else words to find.
 */
final class RowFilter {
  private final Board board;
  private String text = "";
  private @Nullable Filter expression;
  private String fault = "";
  private @Nullable Snapshot judged;
  private Set<Long> selected = Set.of();

  RowFilter(Board board) {
    this.board = board;
  }

  /** Why the last text, which looks like an expression, is none; or "". Safe on a terminal. */
  String fault() {
    return fault;
  }

  /** Returns the test for the rows of a snapshot. */
  Predicate<Row> of(String typed, Snapshot snapshot) {
    if (!typed.equals(text)) {
      compile(typed);
    }
    Filter filter = expression;
    if (filter == null) {
      List<String> words = List.of(text.toLowerCase(Locale.ROOT).split(" ", -1));
      return row -> text.isEmpty() || words.stream().allMatch(searched(row)::contains);
    }
    if (!snapshot.equals(judged)) {
      selected = board.select(filter);
      judged = snapshot;
    }
    return row -> selected.contains(row.id());
  }

  private void compile(String typed) {
    text = typed;
    expression = null;
    judged = null;
    fault = "";
    // Words alone are looked for, though some, such as "process", are fields too.
    if (!typed.matches(
        ".*([=<>~&|!({]|\\b(and|or|not|in|contains|matches|eq|ne|gt|ge|lt|le) ).*")) {
      return;
    }
    try {
      Filter filter = Filter.compile(typed, View.FLOWS, new PacketHistory());
      if (filter.dependsOnEarlierPackets()) {
        fault = "this needs every packet: give it to --where";
      } else {
        expression = filter;
      }
    } catch (FilterException e) {
      fault = Escapes.oneLine(String.valueOf(e.getMessage()));
    }
  }

  private static String searched(Row row) {
    String codes =
        row.findings().stream().map(found -> found.code().word()).collect(Collectors.joining(" "));
    return String.join(
            " ", row.protocol(), row.client(), row.server(), row.process(), row.state(), codes)
        .toLowerCase(Locale.ROOT);
  }
}
