package dev.inspect.relay;

import dev.inspect.capture.Summary;
import java.util.EnumMap;
import java.util.Map;

/** The counts of a run. The relay adds to them, and another thread may read them. */
final class RelayTotals {
  private final Map<RelayCounter, Long> counts = new EnumMap<>(RelayCounter.class);

  synchronized void add(RelayCounter what, long amount) {
    counts.merge(what, amount, Long::sum);
  }

  synchronized void summarize(Summary summary) {
    if (!counts.containsKey(RelayCounter.CONNECTIONS)
        && !counts.containsKey(RelayCounter.SESSIONS)) {
      summary.always(0, RelayCounter.CONNECTIONS.words);
    }
    counts.forEach((what, count) -> summary.count(count, what.words));
  }
}
