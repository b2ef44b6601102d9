package dev.inspect.decoder.view.top;

import java.util.ArrayList;
import java.util.List;

/** The bytes of each of the last seconds. Times are the tracker's clock. */
final class Rates {
  private static final int SECONDS = 16;
  private static final long SECOND = 1_000_000_000;

  /** How many whole seconds a rate looks back, beside the present one. */
  private static final int WINDOW = 2;

  private final long[] counts = new long[SECONDS];
  private long latest;

  void add(long now, long bytes) {
    long second = now / SECOND;
    for (long past = Math.max(latest + 1, second - SECONDS + 1); past <= second; past++) {
      counts[(int) (past % SECONDS)] = 0;
    }
    latest = second;
    counts[(int) (second % SECONDS)] += bytes;
  }

  private long in(long second) {
    boolean kept = second >= 0 && second <= latest && second > latest - SECONDS;
    return kept ? counts[(int) (second % SECONDS)] : 0;
  }

  long perSecond(long now) {
    long bytes = 0;
    for (int back = 0; back <= WINDOW; back++) {
      bytes += in(now / SECOND - back);
    }
    long span = Math.max(SECOND, Math.min(now, WINDOW * SECOND + now % SECOND));
    return (long) Math.ceil((double) bytes * SECOND / span);
  }

  /** The oldest second first. */
  List<Long> history(long now) {
    List<Long> history = new ArrayList<>(SECONDS);
    for (int back = SECONDS - 1; back >= 0; back--) {
      history.add(in(now / SECOND - back));
    }
    return history;
  }
}
