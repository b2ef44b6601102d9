package dev.inspect.decoder.call;

import dev.inspect.decoder.flow.Ending;
import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.message.MessageListener;
import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Cutoff;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Request;
import dev.inspect.decoder.message.parse.Role;
import dev.inspect.decoder.message.parse.TimedRequest;
import dev.inspect.decoder.record.Masking;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The calls of one flow. */
final class FlowCalls implements MessageListener {
  /** Marks a request whose call has been given, so that what else belongs to it is passed over. */
  private static final Request.Observer SETTLED = () -> {};

  private final CallTracker tracker;
  private final Flow flow;
  private final Account account;
  private Set<PendingCall> pending = Set.of();

  /** The call whose request carries the messages that are coming. */
  private @Nullable PendingCall carrier;

  private final @Nullable ConnectionSetup setup;

  FlowCalls(CallTracker tracker, Flow flow, Account account) {
    this.tracker = tracker;
    this.flow = flow;
    this.account = account;
    setup = tracker.whole ? new ConnectionSetup() : null;
  }

  @Override
  public void handshake(long time, boolean begins) {
    if (setup != null) {
      setup.handshake(time, begins);
    }
  }

  @Override
  public void data(Side from, long time, long offset, byte[] data, int at, int length) {
    tracker.unread += length;
  }

  @Override
  public void message(Side from, long time, Message message) {
    if (message.carried() && !tracker.protocols.isEmpty()) {
      return;
    }
    Request request = message.request();
    Role role = message.role();
    carrier = message.carried() ? carrier : null;
    if (request == null) {
      tracker.orphans += role == Role.REPLY ? 1 : 0;
    } else if (flow.toGroup()) {
      // The replies come from other addresses, so in other flows.
      tracker.toGroups += role == Role.REQUEST ? 1 : 0;
    } else if (request.observer() != SETTLED) {
      switch (role) {
        case REQUEST -> ask(call(request, from), time, message);
        case RETRY -> call(request, from).retries++;
        case PART, REPLY -> answer(call(request, from.other()), time, message);
        case ABORT -> abort(call(request, from.other()), from, time, message);
        case INTERIM, NONE -> {}
      }
    }
  }

  private PendingCall call(Request request, Side from) {
    if (request.observer() instanceof PendingCall known) {
      return known;
    }
    PendingCall call = new PendingCall(this, request, from);
    request.observe(call);
    pending = pending.isEmpty() ? new LinkedHashSet<>(2) : pending;
    pending.add(call);
    return call;
  }

  private void ask(PendingCall call, long time, Message message) {
    if (setup != null && call.asked == null && call.request instanceof TimedRequest timed) {
      call.setup = setup.take(flow, timed.began());
    }
    call.time = call.asked == null ? time : call.time;
    call.asked = add(call.asked, message);
    charge(call);
    if (message.carried() && carrier != null) {
      carrier.inner.add(call);
    } else if (message.carries()) {
      carrier = call;
    }
    if (call.early != null) {
      settle(call, call.early, time);
    }
  }

  private void answer(PendingCall call, long time, Message message) {
    CallSide answer = add(call.answer, message);
    call.answer = answer;
    call.answered = time;
    charge(call);
    if (message.role() == Role.PART) {
      return;
    }
    Cutoff cutoff = message.cutoff();
    boolean left = message.openEnded() && flow.closedBy() != call.from.other();
    Outcome outcome =
        answer.failed
            ? Outcome.FAILED
            : cutoff != null && cutoff.sent() && !left ? Outcome.CUT_SHORT : Outcome.OK;
    if (!message.carries()) {
      passInward(call, outcome, time);
    }
    settle(call, outcome, time);
  }

  /** A reply that holds no inner one may still be the end of the inner calls. */
  private void passInward(PendingCall outer, Outcome outcome, long time) {
    for (PendingCall call : outer.inner) {
      if (pending.contains(call) && outcome == Outcome.OK) {
        call.note = "its carrier was answered; a reply on another connection is not paired";
      } else if (pending.contains(call)) {
        call.answer = outer.answer;
        call.answered = outer.answered;
        settle(call, outcome, time);
      }
    }
  }

  private void abort(PendingCall call, Side from, long time, Message message) {
    Outcome outcome = call.answer == null ? Outcome.UNANSWERED : Outcome.CUT_SHORT;
    if (from == call.from) {
      call.note = "cancelled: " + message.gist(true);
    } else {
      call.answer = add(call.answer, message);
      call.answered = time;
      outcome = message.failed() ? Outcome.FAILED : Outcome.CUT_SHORT;
    }
    passInward(call, outcome, time);
    settle(call, outcome, time);
  }

  private CallSide add(@Nullable CallSide side, Message message) {
    if (side == null) {
      return new CallSide(message, tracker);
    }
    side.add(message);
    return side;
  }

  private void charge(PendingCall call) {
    long cost = call.cost();
    account.charge(cost - call.charged);
    call.charged = cost;
  }

  /** Gives the call, unless its request has yet to end: a server may answer before that. */
  private void settle(PendingCall call, Outcome outcome, long time) {
    CallSide asked = call.asked;
    if (asked == null) {
      call.early = outcome;
      return;
    }
    remove(call);
    if (call.inner.isEmpty()) {
      CallRecord record = new CallRecord(flow, call, asked, outcome, time, Masking.NONE);
      if (tracker.protocols.isEmpty() || tracker.protocols.contains(record.protocol())) {
        tracker.records.accept(record);
      } else {
        tracker.leftOut.count(1, record.protocol() + " call(s) left out");
      }
    }
  }

  void remove(PendingCall call) {
    // Most connections are idle, and a set never shrinks.
    if (!pending.isEmpty() && pending.remove(call) && pending.isEmpty()) {
      pending = Set.of();
    }
    call.request.observe(SETTLED);
    account.charge(-call.charged);
  }

  /** Gives a call for which no more will come. */
  void giveUp(PendingCall call, @Nullable String note) {
    if (call.asked == null) {
      remove(call);
      return;
    }
    call.note = call.note == null ? note : call.note;
    CallSide answer = call.answer;
    settle(
        call,
        answer == null ? Outcome.UNANSWERED : answer.failed ? Outcome.FAILED : Outcome.CUT_SHORT,
        flow.lastTime());
  }

  @Override
  public void reclaim() {
    giveUpAll("given up to save memory");
  }

  @Override
  public void close(long time) {
    Side closer = flow.closedBy();
    Ending ending = flow.ending();
    if (closer != null) {
      giveUpAll("the " + closer.word() + " closed the connection");
    } else {
      giveUpAll(
          ending == Ending.STOPPED
              ? "still waiting when the capture ended"
              : ending == Ending.EVICTED ? "its flow was evicted" : null);
    }
  }

  private void giveUpAll(@Nullable String note) {
    carrier = null;
    for (PendingCall call : List.copyOf(pending)) {
      giveUp(call, note);
    }
  }
}
