package dev.inspect.decoder.call;

import dev.inspect.capture.Frame;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.memory.Footprint;
import dev.inspect.decoder.message.parse.Request;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A call whose outcome is not known yet. */
final class PendingCall implements Request.Observer {
  private static final int OVERHEAD = 384;

  private final FlowCalls owner;
  final Request request;
  final Side from;
  @Nullable CallSide asked;
  @Nullable CallSide answer;

  /** The calls of another protocol that this one carries, and stands back for. */
  final List<PendingCall> inner = new ArrayList<>(0);

  long time;
  long answered = Frame.NO_TIME;
  long retries;

  /** The outcome of a reply that ended before its request did. */
  @Nullable Outcome early;

  @Nullable String note;
  long charged;
  ConnectionSetup.@Nullable Phases setup;

  PendingCall(FlowCalls owner, Request request, Side from) {
    this.owner = owner;
    this.request = request;
    this.from = from;
  }

  long cost() {
    return OVERHEAD
        + Footprint.of(request.label())
        + (asked == null ? 0 : asked.cost())
        + (answer == null ? 0 : answer.cost());
  }

  @Override
  public void forgotten() {
    owner.giveUp(this, "its reply, if there was one, could not be paired");
  }

  @Override
  public void withdrawn() {
    owner.remove(this);
  }
}
