package dev.inspect.decoder.call;

import dev.inspect.capture.Frame;
import dev.inspect.decoder.flow.Flow;
import org.jspecify.annotations.Nullable;

/** The handshakes of a flow. Each counts toward the first call that waited for it. */
final class ConnectionSetup {
  /** A connection that was idle for longer was opened ahead of need, as browsers do. */
  private static final long MAX_IDLE = 1_000_000_000;

  /** As in {@link Timings}. */
  record Phases(long start, long connect, long tls) {}

  private boolean connectTaken;
  private long hello = Frame.NO_TIME;
  private long finished = Frame.NO_TIME;

  void handshake(long time, boolean begins) {
    if (begins) {
      // A second hello answers the server's demand for a retry.
      hello = hello == Frame.NO_TIME ? time : hello;
    } else if (hello != Frame.NO_TIME) {
      finished = time;
    }
  }

  /** Returns the handshakes before a request, unless an earlier one has had them. */
  @Nullable Phases take(Flow flow, long request) {
    long established = connectTaken ? Frame.NO_TIME : flow.established();
    long greeted = hello;
    long secured = finished;
    connectTaken = true;
    hello = Frame.NO_TIME;
    finished = Frame.NO_TIME;

    // Early data, and data in a SYN, go out before their handshake ends.
    boolean tcp = established != Frame.NO_TIME && flow.firstTime() <= request;
    boolean tls = greeted != Frame.NO_TIME && greeted <= request;
    long ready =
        Math.min(
            request,
            !tls ? established : secured == Frame.NO_TIME ? request : Math.max(greeted, secured));
    if ((!tcp && !tls) || request - ready > MAX_IDLE) {
      return null;
    }
    long start = tcp ? Math.min(flow.firstTime(), tls ? greeted : ready) : greeted;
    long connect = tcp ? Math.max(0, Math.min(established, tls ? greeted : ready) - start) : -1;
    return new Phases(start, connect, tls ? ready - greeted : -1);
  }
}
