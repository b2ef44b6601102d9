package dev.inspect.decoder.packet;

import dev.inspect.capture.Frame;

/**
 * Time as the capture tells it, made steady. Stamps jitter, files get joined end to end, and system
 * clocks are set back; none of that may stop timeouts or run them backwards.
 */
public final class CaptureClock {
  /** A stamp this far behind the latest starts a new era. */
  private static final long SETBACK = 60_000_000_000L;

  /** Where the clock stops, some 70 years on, so that adding a timeout cannot overflow. */
  private static final long END = Long.MAX_VALUE / 4;

  /** A longer step counts as this, a year, so that a few wild stamps cannot reach the end. */
  private static final long LONGEST_STEP = 365 * 86_400_000_000_000L;

  private long stamp = Frame.NO_TIME;
  private long now;

  /** Takes a stamp, and returns the nanoseconds since the first. */
  public long advance(long time) {
    if (time == Frame.NO_TIME) {
      return now;
    }
    if (stamp == Frame.NO_TIME || time < stamp - SETBACK) {
      stamp = time;
    } else if (time > stamp) {
      long step = time - stamp;
      now = Math.min(END, now + (step < 0 ? LONGEST_STEP : Math.min(step, LONGEST_STEP)));
      stamp = time;
    }
    return now;
  }

  /** The stamp that belongs to a recent reading of this clock. */
  public long stampAt(long moment) {
    return stamp == Frame.NO_TIME ? stamp : stamp - (now - moment);
  }
}
