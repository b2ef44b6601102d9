package dev.inspect.decoder.finding;

import dev.inspect.decoder.flow.FlowMonitor;
import dev.inspect.decoder.flow.Segment;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.text.Escapes;
import org.jspecify.annotations.Nullable;

/** Gathers the evidence of one kind of trouble in one flow. Times are the tracker's clock. */
abstract class Detector {
  static final long NEVER = FlowMonitor.NEVER;
  static final long ALREADY = 0;
  static final long MILLISECOND = 1_000_000;
  static final long SECOND = 1000 * MILLISECOND;

  static final String RESET_BY_PEER = "\"connection reset by peer\"";

  private static final int MAX_QUOTE = 80;

  /** The code under which the finding has been given out as seen, or held back for its cause. */
  @Nullable Code announced;

  boolean heldBack;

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

  /** The side whose socket, if it is on this host, can tell more about the finding. */
  @Nullable Side suspect() {
    return null;
  }

  /** Words the finding, which holds. */
  abstract Finding explain(long now);

  /** Makes captured text fit for a finding. */
  static String quote(String text) {
    return '"' + Escapes.oneLine(Scan.shorten(text, MAX_QUOTE)) + '"';
  }

  /** Cites the first and the last of some packets. */
  static String cite(long first, long last) {
    return first == last ? "(packet " + first + ")" : "(packets " + first + " to " + last + ")";
  }

  static String cite(long packet) {
    return cite(packet, packet);
  }
}
