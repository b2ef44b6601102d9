package dev.inspect.capture;

import java.util.ArrayList;
import java.util.List;

/** The counts shown when a run ends. Whatever discards something at a bound says so here. */
public final class Summary {
  private final List<String> entries = new ArrayList<>();

  /**
   * Adds a count unless it is zero. In {@code what}, "(s)" marks a plural: {@code count(3, "flow(s)
   * evicted")} reads "3 flows evicted".
   */
  public void count(long count, String what) {
    if (count != 0) {
      always(count, what);
    }
  }

  /** Adds a count even when it is zero. */
  public void always(long count, String what) {
    entries.add(count + " " + what.replace("(s)", count == 1 ? "" : "s"));
  }

  public boolean isEmpty() {
    return entries.isEmpty();
  }

  @Override
  public String toString() {
    return String.join(", ", entries);
  }
}
