package dev.inspect.cli.top;

import static java.util.Comparator.comparing;
import static java.util.Comparator.comparingLong;

import dev.inspect.decoder.view.top.Row;
import java.util.Comparator;
import java.util.Locale;

/** The ways to sort rows, in the order in which the key goes through them. */
enum Order {
  RATE,
  BYTES,
  NEWEST,
  FINDINGS,
  PROCESS;

  Order next() {
    return switch (this) {
      case RATE -> BYTES;
      case BYTES -> NEWEST;
      case NEWEST -> FINDINGS;
      case FINDINGS -> PROCESS;
      case PROCESS -> RATE;
    };
  }

  Comparator<Row> comparator() {
    Comparator<Row> first =
        switch (this) {
          case RATE -> comparingLong((Row row) -> -row.rate()).thenComparing(row -> !row.open());
          case BYTES -> comparingLong(row -> -row.bytes());
          case NEWEST -> comparingLong(row -> -row.id());
          case FINDINGS -> comparingLong(row -> -row.findings().size());
          case PROCESS ->
              comparing((Row row) -> row.process().isEmpty()).thenComparing(Row::process);
        };
    return first.thenComparingLong(row -> -row.bytes()).thenComparingLong(Row::id);
  }

  String word() {
    return name().toLowerCase(Locale.ROOT);
  }
}
