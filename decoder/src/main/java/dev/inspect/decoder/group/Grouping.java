package dev.inspect.decoder.group;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How records are turned into a table.
 *
 * @param by the fields whose values make a group; with none, there is one group
 * @param every the length of the spans that each have a table, or null for one table
 * @param sort a {@link Measure}, the largest first, or one of {@code by}, the least first
 */
public record Grouping(List<String> by, @Nullable Duration every, String sort) {
  public static final int MAX_FIELDS = 8;

  /** Throws an {@link IllegalArgumentException} if a row could not hold these fields. */
  public Grouping {
    by = List.copyOf(by);
    if (by.size() > MAX_FIELDS) {
      throw new IllegalArgumentException("--by takes " + MAX_FIELDS + " fields at most");
    }
    if (every != null && every.toMillis() < 1) {
      throw new IllegalArgumentException("--every must be 1ms or more");
    }
    for (int i = 0; i < by.size(); i++) {
      String name = by.get(i);
      if (!GroupRecord.SCHEMA.named(name).isEmpty()) {
        throw new IllegalArgumentException(
            "--by: a group has a "
                + name
                + " of its own: "
                + (name.equals("time") ? "use --every 1s" : "group by another field"));
      }
      for (String other : by.subList(0, i)) {
        if ((name + ".").startsWith(other + ".") || other.startsWith(name + ".")) {
          throw new IllegalArgumentException(
              "--by: " + name + " overlaps " + other + ": name one of them");
        }
      }
    }
    if (!by.contains(sort) && Measure.named(sort) == null) {
      throw new IllegalArgumentException(
          "--sort: '"
              + sort
              + "' is not in the table: use count, bytes, failed, p50, p95, p99, max or a field of --by");
    }
  }

  public static Grouping by(String... fields) {
    return new Grouping(List.of(fields), null, "count");
  }

  /** The measure that rows are sorted by, unless they are sorted by a field. */
  public @Nullable Measure measure() {
    return by.contains(sort) ? null : Measure.named(sort);
  }

  /** The columns of CSV, given the measures that the view has. */
  public List<String> columns(List<Measure> measures) {
    List<String> columns = new ArrayList<>();
    if (every != null) {
      columns.add("time");
    }
    columns.addAll(by);
    measures.forEach(measure -> columns.add(measure.path()));
    if (!by.isEmpty()) {
      columns.add("overflow");
    }
    return columns;
  }
}
