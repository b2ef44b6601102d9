package dev.inspect.decoder.finding;

import dev.inspect.decoder.flow.FlowMonitor;
import dev.inspect.decoder.flow.Segment;
import org.jspecify.annotations.Nullable;

/** Gathers the evidence of one kind of trouble in one flow. Times are the tracker's clock. */
abstract class Detector {
  static final long NEVER = FlowMonitor.NEVER;
  static final long ALREADY = 0;
  static final long MILLISECOND = 1_000_000;
  static final long SECOND = 1000 * MILLISECOND;

  /** The code under which the finding has been given out as seen. */
  @Nullable Code announced;

  void segment(Segment segment) {}

  /** The moment from which the finding holds, if no further packet comes; or {@link #NEVER}. */
  abstract long since();

  /** Whether the finding holds when there will be no more evidence. */
  boolean stands(long now) {
    return since() <= now;
  }

  /** Whether a finding that was withdrawn is news if it comes back. */
  boolean recurs() {
    return true;
  }

  /** Words the finding, which holds. */
  abstract Finding explain(long now);

  /** Cites the first and the last of some packets. */
  static String cite(long first, long last) {
    return first == last ? "(packet " + first + ")" : "(packets " + first + " to " + last + ")";
  }

  static String cite(long packet) {
    return cite(packet, packet);
  }
}
