package dev.inspect.decoder.call;

import dev.inspect.capture.Frame;
import org.jspecify.annotations.Nullable;

/**
 * The phases of a call, in nanoseconds. One that the call did not have, or that was not seen, is
 * -1.
 *
 * @param start when the first phase began, or {@link Frame#NO_TIME}
 * @param connect from the first SYN to the end of TCP's handshake
 * @param tls from the ClientHello to the last Finished
 * @param idle what else passed before the request
 * @param send from the request's first byte to its last
 * @param await from there to the reply's first byte, or to the end of waiting for it
 * @param receive from there to the reply's last
 */
public record Timings(
    long start, long connect, long tls, long idle, long send, long await, long receive) {
  static final Timings UNKNOWN = new Timings(Frame.NO_TIME, -1, -1, -1, 0, 0, 0);

  /** A server may answer before the request has ended: then the reply ends the sending. */
  static Timings of(
      ConnectionSetup.@Nullable Phases setup, long began, long sent, long replied, long ended) {
    long last = Math.max(began, ended);
    long reply = replied == Frame.NO_TIME ? last : Math.max(began, Math.min(replied, last));
    long asked = Math.max(began, Math.min(sent, reply));
    long start = setup == null ? began : setup.start();
    long connect = setup == null ? -1 : setup.connect();
    long tls = setup == null ? -1 : setup.tls();
    long idle = setup == null ? -1 : began - start - Math.max(0, connect) - Math.max(0, tls);
    return new Timings(start, connect, tls, idle, asked - began, reply - asked, last - reply);
  }

  public long total() {
    return Math.max(0, connect) + Math.max(0, tls) + Math.max(0, idle) + send + await + receive;
  }
}
