package dev.inspect.capture;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.StringJoiner;

/**
 * The counts shown when a run ends. Whatever discards something at a bound says so here. Counts of
 * the same thing add up, also across runs.
 */
public final class Summary {
  private final Map<String, Long> counts = new LinkedHashMap<>();

  /**
   * Adds a count unless it is zero. In {@code what}, "(s)" and "(ies)" mark a plural: {@code
   * count(3, "flow(s) evicted")} reads "3 flows evicted", and "reply(ies)" reads "replies".
   */
  public void count(long count, String what) {
    if (count != 0) {
      always(count, what);
    }
  }

  /** Adds a count even when it is zero. */
  public void always(long count, String what) {
    counts.put(what, counts.getOrDefault(what, 0L) + count);
  }

  /** Adds the counts of another run, or of another part of this one. */
  public void add(Summary other) {
    other.counts.forEach((what, count) -> always(count, what));
  }

  /** The counts by what they count, in the order in which they first came. */
  public Map<String, Long> counts() {
    return Collections.unmodifiableMap(counts);
  }

  public boolean isEmpty() {
    return counts.isEmpty();
  }

  @Override
  public String toString() {
    StringJoiner line = new StringJoiner(", ");
    for (Map.Entry<String, Long> entry : counts.entrySet()) {
      boolean one = entry.getValue() == 1;
      String what = entry.getKey().replace("(s)", one ? "" : "s");
      line.add(entry.getValue() + " " + what.replace("y(ies)", one ? "y" : "ies"));
    }
    return line.toString();
  }
}
