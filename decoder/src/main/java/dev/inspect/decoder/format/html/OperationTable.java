package dev.inspect.decoder.format.html;

import dev.inspect.decoder.call.Outcome;
import dev.inspect.decoder.group.Latencies;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;

/** Counts calls by their operation. */
final class OperationTable {
  /** As many again may be added for calls that go wrong. */
  private static final int MAX_ROWS = 1000;

  /** How many of the slowest, and of the most failing, the page gets. */
  private static final int SHOWN = 100;

  private record Key(String protocol, String operation) {}

  static final class Row {
    final String protocol;
    final String operation;
    final Latencies latencies = new Latencies();
    long calls;
    long failed;

    /** What the first call that went wrong said. */
    String complaint = "";

    private Row(Key key) {
      protocol = key.protocol;
      operation = key.operation;
    }
  }

  private final Map<Key, Row> rows = new LinkedHashMap<>();
  private long uncounted;

  /** Returns how many calls of the operation had gone wrong before. */
  long add(ListedCall call) {
    Key key = new Key(call.protocol, call.operation);
    boolean failed = call.outcome != Outcome.OK;
    Row row = rows.get(key);
    if (row == null && rows.size() >= (failed ? 2 * MAX_ROWS : MAX_ROWS)) {
      return uncounted++;
    } else if (row == null) {
      row = new Row(key);
      rows.put(key, row);
    }
    row.calls++;
    if (call.latency >= 0) {
      row.latencies.add(call.latency);
    }
    if (failed && row.failed == 0) {
      row.complaint = call.complaint();
    }
    return failed ? row.failed++ : row.failed;
  }

  /** How many calls there were of operations for which there was no row. */
  long uncounted() {
    return uncounted;
  }

  List<Row> slowest() {
    return top(row -> row.latencies.isEmpty() ? -1 : row.latencies.percentile(95));
  }

  List<Row> failing() {
    return top(row -> row.failed - 1);
  }

  /** Leaves out the rows whose measure is negative. */
  private List<Row> top(ToLongFunction<Row> measure) {
    Map<Row, Long> measured = new LinkedHashMap<>();
    rows.values().forEach(row -> measured.put(row, measure.applyAsLong(row)));
    return measured.entrySet().stream()
        .filter(entry -> entry.getValue() >= 0)
        .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
        .limit(SHOWN)
        .map(Map.Entry::getKey)
        .toList();
  }
}
