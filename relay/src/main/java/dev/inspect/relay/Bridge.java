package dev.inspect.relay;

import dev.inspect.capture.RelayCause;
import dev.inspect.capture.RelayCause.Kind;
import dev.inspect.relay.frames.SyntheticTcp;
import dev.inspect.relay.net.End;
import dev.inspect.relay.net.Loop;
import io.netty.buffer.ByteBuf;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Joins two connected ends, which it owns from then on. A half-close is passed on as a half-close,
 * and a reset as a reset, each after the bytes that came before it.
 */
public final class Bridge {
  private static final int STEPS_PER_TURN = 8;

  /** How long a reset waits for a receiver that does not take the bytes before it. */
  private static final Duration RESET_PATIENCE = Duration.ofSeconds(1);

  /** No event says that a socket has sent everything, so a waiting reset looks this often. */
  private static final Duration RESET_POLL = Duration.ofMillis(10);

  private final Relay relay;
  private final End client;
  private final End server;
  private final SyntheticTcp recording;
  private final StreamCopier up;
  private final StreamCopier down;
  private final Runnable pump = this::pump;
  private Loop.Timer idleTimer = Loop.Timer.NONE;
  private long lastMoved = System.nanoTime();
  private boolean due;
  private boolean failing;
  private boolean over;

  public Bridge(Relay relay, End client, End server, SyntheticTcp recording) {
    this.relay = relay;
    this.client = client;
    this.server = server;
    this.recording = recording;
    up = new StreamCopier(relay, client, server, recording.client(), RelayCounter.BYTES_UP);
    down = new StreamCopier(relay, server, client, recording.server(), RelayCounter.BYTES_DOWN);
  }

  /** Starts with bytes that were read from the client already. The buffer stays the caller's. */
  public void start(ByteBuf early) {
    up.pass(early);
    start();
  }

  public void start() {
    client.watch(pump);
    server.watch(pump);
    if (!relay.limits().idle().isZero()) {
      idleTimer = relay.loop().after(relay.limits().idle(), this::checkIdle);
    }
    pump();
  }

  private void pump() {
    if (over || !relay.running()) {
      return;
    }
    int steps = 0;
    while (steps < STEPS_PER_TURN && step()) {
      steps++;
    }
    if (steps > 0) {
      lastMoved = System.nanoTime();
    }
    if (up.finished() && down.finished()) {
      finish();
      return;
    }
    if (steps == STEPS_PER_TURN) {
      pumpAfter(Duration.ZERO);
    }
    if (client.failed()) {
      passReset(client, up, server, recording.client());
    } else if (server.failed()) {
      passReset(server, down, client, recording.server());
    }
  }

  private boolean step() {
    boolean sent = up.step(pump);
    return down.step(pump) || sent;
  }

  private void pumpAfter(Duration delay) {
    if (!due) {
      due = true;
      relay
          .loop()
          .after(
              delay,
              () -> {
                due = false;
                pump();
              });
    }
  }

  private void passReset(
      End failed, StreamCopier lastWords, End receiver, SyntheticTcp.Side culprit) {
    if (!failing) {
      failing = true;
      lastMoved = System.nanoTime();
    }
    if (receiver.failed()
        || (lastWords.exhausted() && receiver.flushed())
        || stillFor().compareTo(RESET_PATIENCE) >= 0) {
      reset(culprit, RelayCounter.RESET, failed.cause());
    } else {
      pumpAfter(RESET_POLL);
    }
  }

  /** How long nothing has moved. Waiting for the output is not the peers' fault. */
  private Duration stillFor() {
    if (relay.frames().full()) {
      lastMoved = System.nanoTime();
    }
    return Duration.ofNanos(System.nanoTime() - lastMoved);
  }

  private void checkIdle() {
    Duration left = relay.limits().idle().minus(stillFor());
    if (left.isNegative()) {
      relay.notices().warn("reset an idle connection: " + Kind.IDLE.cure());
      reset(recording.server(), RelayCounter.IDLE, new RelayCause(Kind.IDLE));
    } else {
      idleTimer = relay.loop().after(left, this::checkIdle);
    }
  }

  private void reset(SyntheticTcp.Side culprit, RelayCounter counter, @Nullable RelayCause why) {
    relay.count(counter);
    culprit.reset(why);
    end();
    server.reset(why);
    client.reset(why);
  }

  /** Both sides have said all they will, though one may have closed too soon to hear the other. */
  private void finish() {
    RelayCause ofServer = server.cause();
    RelayCause cause = ofServer != null ? ofServer : client.cause();
    if (cause == null) {
      close();
    } else {
      (ofServer != null ? recording.server() : recording.client()).reset(cause);
      closeEnds();
    }
  }

  /** Ends the connection in good order. */
  public void close() {
    if (!over) {
      recording.client().finish();
      recording.server().finish();
      closeEnds();
    }
  }

  private void closeEnds() {
    end();
    server.close();
    client.close();
  }

  private void end() {
    over = true;
    idleTimer.cancel();
    up.release();
    down.release();
  }
}
