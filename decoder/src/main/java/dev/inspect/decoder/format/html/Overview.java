package dev.inspect.decoder.format.html;

import dev.inspect.decoder.call.Outcome;
import dev.inspect.decoder.finding.Code;
import dev.inspect.decoder.finding.Finding;
import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.group.Latencies;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What is counted of all the flows and calls that are picked, whether they are listed or not. */
final class Overview {
  /** How many servers are told apart for each kind of finding. */
  private static final int MAX_SERVERS = 100;

  /** The flows with one kind of finding. */
  static final class Trouble {
    final Code code;
    final Map<String, Long> servers = new LinkedHashMap<>();
    long flows;

    private Trouble(Code code) {
      this.code = code;
    }

    /** Returns how many flows to that server had it before. */
    private long add(String server) {
      flows++;
      boolean known = servers.size() < MAX_SERVERS || servers.containsKey(server);
      return (known ? servers.merge(server, 1L, Long::sum) : flows) - 1;
    }
  }

  final Timeline timeline = new Timeline();
  final OperationTable operations = new OperationTable();
  final Map<Outcome, Long> outcomes = new EnumMap<>(Outcome.class);
  private final Map<Code, Trouble> troubles = new EnumMap<>(Code.class);
  long packets;
  long bytes;
  long flows;
  long troubled;
  long calls;

  /** The flows with no finding whose content could not be read. */
  long encrypted;

  /** The calls that the end of the capture left open. They have no outcome. */
  long waiting;

  void traffic(long time, long count, long sent, long received) {
    Timeline.Span span = timeline.at(time);
    span.sent += sent;
    span.received += received;
    packets += count;
    bytes += sent + received;
  }

  void call(ListedCall call) {
    calls++;
    if (call.waiting) {
      waiting++;
    } else {
      outcomes.merge(call.outcome, 1L, Long::sum);
    }
    call.repeat = operations.add(call);
    Timeline.Span span = timeline.at(call.timings.start());
    span.failed += call.outcome == Outcome.OK ? 0 : 1;
    if (call.latency >= 0) {
      span.latencies = span.latencies == null ? new Latencies() : span.latencies;
      span.latencies.add(call.latency);
    }
  }

  /** Returns how many earlier flows had the rarest of this one's findings, with the same server. */
  long flow(Flow flow, List<Finding> findings, Ladder ladder) {
    flows++;
    long repeat = Long.MAX_VALUE;
    boolean ofNetwork = false;
    for (Finding finding : findings) {
      repeat =
          Math.min(
              repeat,
              troubles
                  .computeIfAbsent(finding.code(), Trouble::new)
                  .add(flow.endpoint(Side.SERVER)));
      ofNetwork |= Headline.of(finding.code()).impact() != Headline.Impact.NOTE;
    }
    if (ofNetwork) {
      troubled++;
      timeline.at(ladder.firstCited(flow.firstTime())).troubled++;
    }
    return repeat;
  }

  /** The worst first, and of those the commonest. */
  List<Trouble> troubles() {
    return troubles.values().stream()
        .sorted(
            Comparator.<Trouble, Headline.Impact>comparing(
                    trouble -> Headline.of(trouble.code).impact())
                .thenComparingLong(trouble -> -trouble.flows))
        .toList();
  }
}
