package dev.inspect.capture.linux;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Keeps questions to the kernel within a share of the time, however many flows are in trouble. */
final class TimeBudget {
  /** They may take one part in so many. */
  static final int SHARE = 20;

  private static final long MAX_CREDIT_NANOS = 2_000_000_000;

  private long credit = MAX_CREDIT_NANOS;
  private long creditedAt = System.nanoTime();
  private long skipped;

  /** Asks, unless questions have had their share of the time. */
  <T> @Nullable T spend(Supplier<T> question) {
    long start = System.nanoTime();
    credit = Math.min(MAX_CREDIT_NANOS, credit + (start - creditedAt) / SHARE);
    creditedAt = start;
    if (credit <= 0) {
      skipped++;
      return null;
    }
    T answer = question.get();
    credit -= System.nanoTime() - start;
    return answer;
  }

  long skipped() {
    return skipped;
  }
}
