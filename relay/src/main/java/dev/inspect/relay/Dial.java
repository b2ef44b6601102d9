package dev.inspect.relay;

import dev.inspect.relay.frames.Dialogue;
import dev.inspect.relay.frames.Failure;
import dev.inspect.relay.net.Errno;
import dev.inspect.relay.net.Loop;
import dev.inspect.relay.net.SocketEnd;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Connects to the first of a target's addresses that answers, and records the handshake. */
public final class Dial {
  private static final int MAX_ADDRESSES = 4;
  private static final Duration FIRST_REPEAT = Duration.ofSeconds(1);
  private static final Duration POLL = Duration.ofMillis(50);

  private final Relay relay;
  private final Route route;
  private final BiConsumer<SocketEnd, Dialogue> onConnected;
  private final Consumer<Failure> onFailed;
  private List<SocketAddress> addresses = List.of();
  private int index;
  private long deadline;
  private Loop.Timer timer = Loop.Timer.NONE;
  private @Nullable Failure firstFailure;
  private boolean failureRecorded;
  private boolean recorded = true;

  /** Just one of the two callbacks runs, perhaps before {@code to} returns. */
  public Dial(
      Relay relay,
      Route route,
      BiConsumer<SocketEnd, Dialogue> onConnected,
      Consumer<Failure> onFailed) {
    this.relay = relay;
    this.route = route;
    this.onConnected = onConnected;
    this.onFailed = onFailed;
  }

  /** A call that is the relay's own business, and so makes no frames. */
  public static Dial unrecorded(
      Relay relay, Consumer<SocketEnd> onConnected, Consumer<Failure> onFailed) {
    InetSocketAddress nowhere = new InetSocketAddress(0);
    Dial dial =
        new Dial(
            relay, new Route(nowhere, nowhere), (end, unused) -> onConnected.accept(end), onFailed);
    dial.recorded = false;
    return dial;
  }

  public void to(Target target) {
    target.resolve(relay.resolver(), this::to);
  }

  public void to(List<SocketAddress> candidates) {
    addresses = candidates.subList(0, Math.min(candidates.size(), MAX_ADDRESSES));
    if (addresses.isEmpty()) {
      giveUp(new Failure(Failure.Kind.UNREACHABLE, "no host has that name"));
    } else {
      begin();
    }
  }

  private void begin() {
    deadline = System.nanoTime() + relay.limits().connect().toNanos();
    attempt();
  }

  private Duration timeLeft() {
    return Duration.ofNanos(deadline - System.nanoTime());
  }

  private void attempt() {
    if (!relay.running()) {
      return;
    }
    SocketEnd end;
    try {
      end = SocketEnd.connect(relay.loop(), addresses.get(index));
    } catch (IOException e) {
      // A Unix socket's full backlog, or a lack of descriptors, may pass, but no event says when.
      if ((Errno.AGAIN.is(e) || Errno.OUT_OF_FILES.is(e)) && !timeLeft().isNegative()) {
        relay.loop().after(POLL, this::attempt);
      } else {
        next(explain(e));
      }
      return;
    }
    Dialogue dialogue = call(addresses.get(index));
    end.watch(() -> check(end, dialogue));
    await(end, dialogue, FIRST_REPEAT);
    check(end, dialogue);
  }

  private Dialogue call(@Nullable SocketAddress to) {
    InetSocketAddress server = to instanceof InetSocketAddress inet ? inet : route.entrance();
    Dialogue dialogue = new Dialogue(relay.frames(), route.client(), server);
    return (recorded ? dialogue : dialogue.mute()).call();
  }

  /** Records a SYN whenever Linux would repeat its own, until time is up. */
  private void await(SocketEnd end, Dialogue dialogue, Duration pause) {
    boolean last = timeLeft().compareTo(pause) <= 0;
    Runnable then =
        last
            ? () -> abandon(end, dialogue, new Failure(Failure.Kind.UNANSWERED, "timed out"))
            : () -> await(end, dialogue.call(), pause.multipliedBy(2));
    timer = relay.loop().after(last ? timeLeft() : pause, then);
  }

  private void check(SocketEnd end, Dialogue dialogue) {
    IOException failure = end.failure();
    // A server that accepts and resets at once has answered, and may have said something first.
    if (failure != null && !Errno.RESET.is(failure) && !Errno.BROKEN_PIPE.is(failure)) {
      abandon(end, dialogue, explain(failure));
    } else if (failure != null || end.room() > 0) {
      timer.cancel();
      end.watch(() -> {});
      end.tune(relay.limits().keepAlive());
      dialogue.accepted();
      onConnected.accept(end, dialogue);
    }
  }

  private void abandon(SocketEnd end, Dialogue dialogue, Failure failure) {
    timer.cancel();
    end.close();
    dialogue.failed(failure.kind());
    failureRecorded = true;
    next(failure);
  }

  private void next(Failure failure) {
    if (firstFailure == null) {
      firstFailure = failure;
    }
    if (++index < addresses.size()) {
      begin();
    } else {
      giveUp(firstFailure);
    }
  }

  /** An address that failed at once shows only if no other did better. */
  private void giveUp(Failure failure) {
    if (!failureRecorded) {
      call(addresses.isEmpty() ? null : addresses.get(0)).failed(failure.kind());
    }
    onFailed.accept(failure);
  }

  private static Failure explain(IOException e) {
    Failure.Kind kind = Failure.Kind.UNREACHABLE;
    if (Errno.REFUSED.is(e) || Errno.ACCESS.is(e) || e instanceof FileNotFoundException) {
      kind = Failure.Kind.REFUSED;
    } else if (Errno.TIMED_OUT.is(e) || Errno.AGAIN.is(e)) {
      kind = Failure.Kind.UNANSWERED;
    }
    return new Failure(kind, Errno.reason(e));
  }

  /** Counts a client whose target could not be reached, and tells the user. */
  public static void report(Relay relay, Object target, Failure failure) {
    String cure =
        switch (failure.kind()) {
          case REFUSED -> "check that it listens there, and that this user may connect";
          case UNANSWERED -> "look for a firewall or a full backlog, or raise --connect-timeout";
          case UNREACHABLE -> "check its address and the route to it";
        };
    relay.count(Count.FAILED);
    relay.notices().warn("cannot reach " + target + " (" + failure.reason() + "): " + cure);
  }
}
