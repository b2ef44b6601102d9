package dev.inspect.relay;

import dev.inspect.relay.frames.ConnectFailure;
import dev.inspect.relay.frames.SyntheticTcp;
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
public final class Dialer {
  private static final int MAX_ADDRESSES = 4;
  private static final Duration FIRST_REPEAT = Duration.ofSeconds(1);
  private static final Duration POLL = Duration.ofMillis(50);

  private final Relay relay;
  private final Inbound inbound;
  private final BiConsumer<SocketEnd, SyntheticTcp> onConnected;
  private final Consumer<ConnectFailure> onFailed;
  private List<SocketAddress> addresses = List.of();
  private int index;
  private long deadline;
  private Loop.Timer timer = Loop.Timer.NONE;
  private @Nullable ConnectFailure firstFailure;
  private boolean failureRecorded;
  private boolean recorded = true;

  /** Just one of the two callbacks runs, perhaps before {@code to} returns. */
  public Dialer(
      Relay relay,
      Inbound inbound,
      BiConsumer<SocketEnd, SyntheticTcp> onConnected,
      Consumer<ConnectFailure> onFailed) {
    this.relay = relay;
    this.inbound = inbound;
    this.onConnected = onConnected;
    this.onFailed = onFailed;
  }

  /** A call that is the relay's own business, and so makes no frames. */
  public static Dialer unrecorded(
      Relay relay, Consumer<SocketEnd> onConnected, Consumer<ConnectFailure> onFailed) {
    InetSocketAddress nowhere = new InetSocketAddress(0);
    Dialer dialer =
        new Dialer(
            relay,
            new Inbound(nowhere, nowhere),
            (end, unused) -> onConnected.accept(end),
            onFailed);
    dialer.recorded = false;
    return dialer;
  }

  public void to(Target target) {
    target.resolve(relay.resolver(), this::to);
  }

  public void to(List<SocketAddress> candidates) {
    addresses = candidates.subList(0, Math.min(candidates.size(), MAX_ADDRESSES));
    if (addresses.isEmpty()) {
      giveUp(new ConnectFailure(ConnectFailure.Kind.UNREACHABLE, "no host has that name"));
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
    SyntheticTcp recording = call(addresses.get(index));
    end.watch(() -> check(end, recording));
    await(end, recording, FIRST_REPEAT);
    check(end, recording);
  }

  private SyntheticTcp call(@Nullable SocketAddress to) {
    InetSocketAddress server = to instanceof InetSocketAddress inet ? inet : inbound.listener();
    SyntheticTcp recording = new SyntheticTcp(relay.frames(), inbound.client(), server);
    return (recorded ? recording : recording.mute()).call();
  }

  /** Records a SYN whenever Linux would repeat its own, until time is up. */
  private void await(SocketEnd end, SyntheticTcp recording, Duration pause) {
    boolean last = timeLeft().compareTo(pause) <= 0;
    Runnable then =
        last
            ? () ->
                abandon(
                    end, recording, new ConnectFailure(ConnectFailure.Kind.UNANSWERED, "timed out"))
            : () -> await(end, recording.call(), pause.multipliedBy(2));
    timer = relay.loop().after(last ? timeLeft() : pause, then);
  }

  private void check(SocketEnd end, SyntheticTcp recording) {
    IOException failure = end.failure();
    // A server that accepts and resets at once has answered, and may have said something first.
    if (failure != null && !Errno.RESET.is(failure) && !Errno.BROKEN_PIPE.is(failure)) {
      abandon(end, recording, explain(failure));
    } else if (failure != null || end.room() > 0) {
      timer.cancel();
      end.watch(() -> {});
      end.tune(relay.limits().keepAlive());
      recording.accepted();
      onConnected.accept(end, recording);
    }
  }

  private void abandon(SocketEnd end, SyntheticTcp recording, ConnectFailure failure) {
    timer.cancel();
    end.close();
    recording.failed(failure.kind());
    failureRecorded = true;
    next(failure);
  }

  private void next(ConnectFailure failure) {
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
  private void giveUp(ConnectFailure failure) {
    if (!failureRecorded) {
      call(addresses.isEmpty() ? null : addresses.get(0)).failed(failure.kind());
    }
    onFailed.accept(failure);
  }

  private static ConnectFailure explain(IOException e) {
    ConnectFailure.Kind kind = ConnectFailure.Kind.UNREACHABLE;
    if (Errno.REFUSED.is(e) || Errno.ACCESS.is(e) || e instanceof FileNotFoundException) {
      kind = ConnectFailure.Kind.REFUSED;
    } else if (Errno.TIMED_OUT.is(e) || Errno.AGAIN.is(e)) {
      kind = ConnectFailure.Kind.UNANSWERED;
    }
    return new ConnectFailure(kind, Errno.reason(e));
  }

  /** Counts a client whose target could not be reached, and tells the user. */
  public static void report(Relay relay, Object target, ConnectFailure failure) {
    String cure =
        switch (failure.kind()) {
          case REFUSED -> "check that it listens there, and that this user may connect";
          case UNANSWERED -> "look for a firewall or a full backlog, or raise --connect-timeout";
          case UNREACHABLE -> "check its address and the route to it";
        };
    relay.count(RelayCounter.FAILED);
    relay.notices().warn("cannot reach " + target + " (" + failure.reason() + "): " + cure);
  }
}
