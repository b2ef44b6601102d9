package dev.inspect.decoder.format.html;

import dev.inspect.capture.Frame;
import dev.inspect.decoder.group.Latencies;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Traffic, calls and trouble in equal spans of time, which widen as the capture goes on. */
final class Timeline {
  private static final int MAX_SPANS = 120;

  /** From 10 us through 1 ms, 1 s, a minute and an hour to a day, in round steps. */
  private static final int[] FACTORS = {
    5, 2, 5, 2, 5, 2, 5, 2, 5, 2, 5, 2, 3, 2, 5, 2, 3, 2, 3, 2, 2, 2
  };

  static final class Span {
    long sent;
    long received;
    long failed;
    long troubled;
    @Nullable Latencies latencies;

    private void add(Span other) {
      sent += other.sent;
      received += other.received;
      failed += other.failed;
      troubled += other.troubled;
      if (latencies == null) {
        latencies = other.latencies;
      } else if (other.latencies != null) {
        latencies.addAll(other.latencies);
      }
    }
  }

  private Map<Long, Span> spans = new HashMap<>();

  /** In nanoseconds. */
  private long width = 10_000;

  private int widenings;

  private long first = Long.MAX_VALUE;
  private long last = Long.MIN_VALUE;

  /** Makes room for a moment. */
  void cover(long time) {
    if (time == Frame.NO_TIME || (time >= first && time <= last)) {
      return;
    }
    first = Math.min(first, time);
    last = Math.max(last, time);
    while (index(last) - index(first) >= MAX_SPANS) {
      int factor = widenings < FACTORS.length ? FACTORS[widenings++] : 2;
      Map<Long, Span> wider = new HashMap<>();
      spans.forEach(
          (index, span) ->
              wider
                  .computeIfAbsent(Math.floorDiv(index, (long) factor), key -> new Span())
                  .add(span));
      spans = wider;
      width *= factor;
    }
  }

  long index(long time) {
    return Math.floorDiv(time, width);
  }

  /** What has no time gets a span that is not kept. */
  Span at(long time) {
    cover(time);
    return time == Frame.NO_TIME
        ? new Span()
        : spans.computeIfAbsent(index(time), key -> new Span());
  }

  boolean isEmpty() {
    return first > last;
  }

  long first() {
    return isEmpty() ? 0 : first;
  }

  long duration() {
    return isEmpty() ? 0 : last - first;
  }

  long width() {
    return width;
  }

  /** Every span from the first moment to the last. */
  List<Span> spans() {
    return isEmpty()
        ? List.of()
        : LongStream.rangeClosed(index(first), index(last))
            .mapToObj(index -> spans.getOrDefault(index, new Span()))
            .toList();
  }
}
