package dev.inspect.relay;

import dev.inspect.capture.RelayCause;
import dev.inspect.capture.RelayCause.Kind;
import dev.inspect.relay.frames.SyntheticTcp;
import dev.inspect.relay.net.Errno;
import dev.inspect.relay.net.Loop;
import dev.inspect.relay.net.SocketEnd;
import dev.inspect.relay.net.Sockets;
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
  private final Consumer<RelayCause> onFailed;
  private List<SocketAddress> addresses = List.of();
  private String name = "";
  private int index;
  private long deadline;
  private Loop.Timer timer = Loop.Timer.NONE;
  private @Nullable RelayCause bestFailure;
  private @Nullable SocketAddress failedAddress;
  private boolean failureRecorded;
  private boolean recorded = true;

  /** Just one of the two callbacks runs, perhaps before {@code to} returns. */
  public Dialer(
      Relay relay,
      Inbound inbound,
      BiConsumer<SocketEnd, SyntheticTcp> onConnected,
      Consumer<RelayCause> onFailed) {
    this.relay = relay;
    this.inbound = inbound;
    this.onConnected = onConnected;
    this.onFailed = onFailed;
  }

  /** A call that is the relay's own business, and so makes no frames. */
  public static Dialer unrecorded(
      Relay relay, Consumer<SocketEnd> onConnected, Consumer<RelayCause> onFailed) {
    InetSocketAddress nowhere = new InetSocketAddress(0);
    Dialer dialer =
        new Dialer(
            relay,
            new Inbound(nowhere, nowhere, null),
            (end, unused) -> onConnected.accept(end),
            onFailed);
    dialer.recorded = false;
    return dialer;
  }

  public void to(Target target) {
    // A port alone has no name but its two addresses.
    String targetName = target.eitherLoopback() ? "" : target.toString();
    target.resolve(relay.resolver(), found -> to(targetName, found));
  }

  /** Tries the addresses of the target that the user knows as {@code targetName}. */
  public void to(String targetName, List<SocketAddress> candidates) {
    name = targetName;
    addresses = candidates.subList(0, Math.min(candidates.size(), MAX_ADDRESSES));
    if (addresses.isEmpty()) {
      giveUp(Failures.unresolved(name));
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
        next(Failures.of(e, tried()));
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
    return recorded
        ? inbound.record(relay.frames(), server)
        : new SyntheticTcp(relay.frames(), server, server).mute();
  }

  /** The target, and the address being tried if that says more. */
  private String tried() {
    String address = Sockets.name(addresses.get(index));
    return name.isEmpty() || name.equals(address) ? address : name + " at " + address;
  }

  /** Records a SYN whenever Linux would repeat its own, until time is up. */
  private void await(SocketEnd end, SyntheticTcp recording, Duration pause) {
    boolean last = timeLeft().compareTo(pause) <= 0;
    Runnable then =
        last
            ? () -> abandon(end, recording, new RelayCause(Kind.TIMED_OUT, tried(), "timed out"))
            : () -> await(end, recording.call(null), pause.multipliedBy(2));
    timer = relay.loop().after(last ? timeLeft() : pause, then);
  }

  private void check(SocketEnd end, SyntheticTcp recording) {
    IOException failure = end.failure();
    // A server that accepts and resets at once has answered, and may have said something first.
    if (failure != null && !Errno.RESET.is(failure) && !Errno.BROKEN_PIPE.is(failure)) {
      abandon(end, recording, Failures.of(failure, tried()));
    } else if (failure != null || end.room() > 0) {
      timer.cancel();
      end.watch(() -> {});
      end.tune(relay.limits().keepAlive());
      recording.accepted();
      onConnected.accept(end, recording);
    }
  }

  private void abandon(SocketEnd end, SyntheticTcp recording, RelayCause failure) {
    timer.cancel();
    end.close();
    recording.failed(failure);
    failureRecorded = true;
    next(failure);
  }

  private void next(RelayCause failure) {
    // Many names have an IPv6 address for which there is no route, and that says the least.
    if (bestFailure == null
        || (bestFailure.kind() == Kind.UNREACHABLE && failure.kind() != Kind.UNREACHABLE)) {
      failedAddress = addresses.get(index);
      bestFailure = failure;
    }
    if (++index < addresses.size()) {
      begin();
    } else {
      giveUp(bestFailure);
    }
  }

  /** An address that failed at once shows only if no other did better. */
  private void giveUp(RelayCause failure) {
    if (!failureRecorded) {
      call(failedAddress).failed(failure);
    }
    onFailed.accept(failure);
  }
}
