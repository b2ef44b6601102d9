package dev.inspect.relay;

import dev.inspect.capture.Summary;
import java.util.EnumMap;
import java.util.Map;

/** The counts of a run. The relay adds to them, and another thread may read them. */
final class Tally {
  private final Map<Count, Long> counts = new EnumMap<>(Count.class);

  synchronized void add(Count what, long amount) {
    counts.merge(what, amount, Long::sum);
  }

  synchronized void summarize(Summary summary) {
    if (!counts.containsKey(Count.CONNECTIONS) && !counts.containsKey(Count.SESSIONS)) {
      summary.always(0, Count.CONNECTIONS.words);
    }
    counts.forEach((what, count) -> summary.count(count, what.words));
  }
}
