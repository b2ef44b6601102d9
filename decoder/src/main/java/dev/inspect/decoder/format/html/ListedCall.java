package dev.inspect.decoder.format.html;

import dev.inspect.decoder.call.CallRecord;
import dev.inspect.decoder.call.Outcome;
import dev.inspect.decoder.call.Timings;
import dev.inspect.decoder.flow.Ending;
import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.memory.Footprint;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A call that has ended. It holds no content until that is asked for. */
final class ListedCall implements Listed {
  static final Comparator<ListedCall> SLOWEST_FIRST =
      Comparator.<ListedCall>comparingLong(call -> -call.timings.total())
          .thenComparingLong(call -> call.timings.start());

  static final Comparator<ListedCall> RAREST_FIRST =
      Comparator.<ListedCall>comparingLong(call -> call.repeat).thenComparing(SLOWEST_FIRST);

  private static final int OVERHEAD = 256;

  final Flow flow;
  final Side from;
  final String protocol;
  final String operation;
  final Outcome outcome;
  final Timings timings;
  final long latency;

  /** Whether it lacks an end only because the capture stopped. */
  final boolean waiting;

  List<String> notes = List.of();
  @Nullable Excerpt request;
  @Nullable Excerpt response;

  /** How many earlier calls of its operation had gone wrong. */
  long repeat;

  ListedCall(CallRecord call) {
    flow = call.flow();
    from = call.from();
    protocol = call.protocol();
    operation = call.operation();
    outcome = call.outcome();
    timings = call.timings();
    latency = call.latency();
    waiting =
        outcome != Outcome.OK
            && outcome != Outcome.FAILED
            && flow.ending() == Ending.STOPPED
            && flow.closedBy() == null;
  }

  /** Keeps the words and the content. */
  void fill(CallRecord call, Detail detail) {
    CallRecord.Half reply = call.response();
    notes = call.notes();
    request = Excerpt.of(call.request(), detail);
    response = reply == null ? null : Excerpt.of(reply, detail);
  }

  /** What went wrong, in a few words. */
  String complaint() {
    if (waiting) {
      return "still waiting at the end";
    }
    return outcome == Outcome.FAILED && response != null
        ? response.summary
        : outcome.word().replace('_', ' ');
  }

  @Override
  public void trim(Detail detail) {
    if (request != null) {
      request.trim(detail);
    }
    if (response != null) {
      response.trim(detail);
    }
  }

  @Override
  public long cost() {
    return OVERHEAD
        + Footprint.of(operation)
        + notes.stream().mapToLong(Footprint::of).sum()
        + (request == null ? 0 : request.cost())
        + (response == null ? 0 : response.cost());
  }
}
