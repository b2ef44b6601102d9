package dev.inspect.decoder.format.html;

import dev.inspect.decoder.finding.Finding;
import dev.inspect.decoder.finding.FlowRecord;
import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.memory.Footprint;
import java.util.Comparator;

/**
 * A flow that is gone.
 *
 * @param protocol the innermost application protocol, or ""
 * @param repeat how many earlier flows had the same trouble
 * @param slowest the time of its slowest call, or -1
 */
record ListedFlow(
    FlowRecord record,
    Ladder ladder,
    String protocol,
    long calls,
    long failed,
    long slowest,
    long repeat)
    implements Listed {
  /** Findings go first, the rarest at the front, so that a flood of one kind hides no other. */
  static final Comparator<ListedFlow> BEST_FIRST =
      Comparator.<ListedFlow>comparingLong(
              flow -> flow.record.findings().isEmpty() ? Long.MAX_VALUE : flow.repeat)
          .thenComparingInt(flow -> flow.failed > 0 ? 0 : 1)
          .thenComparingLong(flow -> -flow.slowest)
          .thenComparingLong(
              flow -> -flow.flow().bytes(Side.CLIENT) - flow.flow().bytes(Side.SERVER))
          .thenComparingLong(flow -> flow.flow().id());

  private static final int OVERHEAD = 640;

  Flow flow() {
    return record.flow();
  }

  @Override
  public void trim(Detail detail) {
    ladder.trim(detail);
  }

  @Override
  public long cost() {
    long cost = OVERHEAD + ladder.cost();
    for (Finding finding : record.findings()) {
      cost += Footprint.of(finding.text());
    }
    return cost;
  }
}
