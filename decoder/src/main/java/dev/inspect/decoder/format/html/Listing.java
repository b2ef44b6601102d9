package dev.inspect.decoder.format.html;

import dev.inspect.decoder.call.CallRecord;
import dev.inspect.decoder.call.Outcome;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** The flows and calls that the page lists. */
final class Listing {
  private static final int MAX_FLOWS = 2000;
  private static final int MAX_FAILING = 2000;
  private static final int MAX_SLOWEST = 3000;

  final Shortlist<ListedFlow> flows;
  private final Shortlist<ListedCall> failing;
  private final Shortlist<ListedCall> slowest;

  Listing(long budget) {
    flows = new Shortlist<>(MAX_FLOWS, budget / 2, ListedFlow.BEST_FIRST);
    failing = new Shortlist<>(MAX_FAILING, budget / 4, ListedCall.RAREST_FIRST);
    slowest = new Shortlist<>(MAX_SLOWEST, budget / 4, ListedCall.SLOWEST_FIRST);
  }

  /** Gives a call its content, unless it will not be listed. */
  void fill(ListedCall call, CallRecord record) {
    if (call.outcome != Outcome.OK) {
      call.fill(record, failing.detail());
    } else if (slowest.admits(call)) {
      call.fill(record, slowest.detail());
    }
  }

  void offer(ListedFlow flow) {
    var unused = flows.offer(flow);
  }

  void offer(ListedCall call) {
    ListedCall other = call.outcome == Outcome.OK ? call : failing.offer(call);
    if (other != null) {
      var unused = slowest.offer(other);
    }
  }

  void trim() {
    lists().forEach(Shortlist::trim);
  }

  /** Makes the largest list smaller. */
  void squeeze() {
    Collections.max(lists(), Comparator.comparingLong(Shortlist::cost)).squeeze();
  }

  /** Whether detail has been given up. */
  boolean squeezed() {
    return lists().stream().anyMatch(Shortlist::squeezed);
  }

  private List<Shortlist<?>> lists() {
    return List.of(flows, failing, slowest);
  }

  int callCount() {
    return failing.size() + slowest.size();
  }

  /** In the order in which they began. */
  List<ListedCall> calls() {
    return Stream.concat(failing.ranked().stream(), slowest.ranked().stream())
        .sorted(Comparator.comparingLong(call -> call.timings.start()))
        .toList();
  }
}
