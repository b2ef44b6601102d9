package dev.inspect.decoder.flow;

import java.util.TreeSet;

/**
 * A tracker's clock, and what waits for it. A timer is only ever moved forward in the queue: one
 * that rings too early costs less than moving it for every packet.
 */
public final class Timers {
  private final TreeSet<Timer> waiting = new TreeSet<>(Timers::compare);
  private long first = FlowMonitor.NEVER;
  private long turns;
  long now;

  Timers() {}

  private static int compare(Timer one, Timer other) {
    return one.due != other.due
        ? Long.compare(one.due, other.due)
        : Long.compare(one.turn, other.turn);
  }

  /** The nanoseconds of capture so far. It never runs backwards. */
  public long now() {
    return now;
  }

  /** Has a timer ring at {@code deadline}, unless it is to ring earlier. */
  public void ringBy(Timer timer, long deadline) {
    if (deadline < timer.due) {
      cancel(timer);
      timer.due = deadline;
      timer.turn = turns++;
      waiting.add(timer);
      first = Math.min(first, deadline);
    }
  }

  public void cancel(Timer timer) {
    if (timer.due != FlowMonitor.NEVER) {
      waiting.remove(timer);
      timer.due = FlowMonitor.NEVER;
      first = waiting.isEmpty() ? FlowMonitor.NEVER : waiting.first().due;
    }
  }

  long deadline() {
    return first;
  }

  void ringFirst() {
    Timer timer = waiting.first();
    cancel(timer);
    timer.ring();
  }
}
