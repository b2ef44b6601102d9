package dev.inspect.decoder.finding;

import static java.util.Objects.requireNonNull;

import dev.inspect.capture.linux.HostSocket;
import dev.inspect.capture.linux.HostSockets;
import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.flow.Timer;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.text.Units;
import org.jspecify.annotations.Nullable;

/**
 * {@code socket_overflow}: one side's datagrams reached this host, and their socket had no room. No
 * packet shows that, so a moment after datagrams come, it asks what the host has counted.
 */
final class OverflowDetector extends Detector {
  private static final long PAUSE = 2 * HostSockets.LOOK_NANOS;

  /** A datagram reaches its socket a little after it is stamped. */
  private static final long DELIVERY = MILLISECOND;

  private final HostSockets host;
  private final Flow flow;
  private final Side from;
  private final Timer timer =
      new Timer() {
        @Override
        protected void ring() {
          ask();
          if (pendingFrom != NEVER) {
            flow.timers().ringBy(this, flow.timers().now() + PAUSE);
          }
          if (latest != null) {
            flow.timers().ringBy(flow, flow.timers().now());
          }
        }
      };

  // The datagrams that the host has not yet been asked about; these times are their stamps.
  private long pendingFrom = NEVER;
  private long pendingTo;
  private long pendingFirst;
  private long pendingLast;

  private HostSockets.@Nullable Overflow latest;
  private long dropped;
  private long firstPacket;
  private long lastPacket;

  OverflowDetector(HostSockets host, Flow flow, Side from) {
    this.host = host;
    this.flow = flow;
    this.from = from;
  }

  void datagram(Packet packet, long now) {
    pendingTo = packet.frame().time() + DELIVERY;
    pendingLast = packet.number();
    if (pendingFrom == NEVER) {
      pendingFrom = packet.frame().time();
      pendingFirst = pendingLast;
      flow.timers().ringBy(timer, now + PAUSE);
    }
  }

  private void ask() {
    long looked = host.lookedAt();
    long since = latest == null ? pendingFrom : Math.max(pendingFrom, latest.until() + 1);
    HostSockets.Overflow found =
        host.overflowedSince(since)
            ? host.overflow(
                HostWords.end(flow, from.other()), HostWords.end(flow, from), since, pendingTo)
            : null;
    if (found != null) {
      firstPacket = latest == null ? pendingFirst : firstPacket;
      lastPacket = pendingLast;
      dropped += found.dropped();
      latest = found;
    }
    if (looked > pendingTo) {
      pendingFrom = NEVER;
    } else if (looked > pendingFrom) {
      pendingFrom = looked;
    }
  }

  /**
   * A socket's count is of all its senders, and a client whose every request was answered lost
   * none.
   */
  @Override
  long since() {
    boolean answered = from == Side.CLIENT && flow.packets(from) == flow.packets(Side.SERVER);
    return latest == null || answered ? NEVER : ALREADY;
  }

  @Override
  boolean recurs() {
    return false;
  }

  @Override
  boolean stands(long now) {
    flow.timers().cancel(timer);
    if (pendingFrom != NEVER) {
      host.catchUp(pendingTo);
      ask();
    }
    return since() != NEVER;
  }

  @Override
  Finding explain(long now) {
    HostSockets.Overflow overflow = requireNonNull(latest);
    HostSocket socket = overflow.socket();
    String shared =
        overflow.rivals() == 0
            ? ""
            : " It shares the port with "
                + overflow.rivals()
                + " more, so this flow's datagrams may have gone to another.";
    return Finding.of(
            Code.SOCKET_OVERFLOW,
            "The "
                + from.word()
                + "'s datagrams reached this host "
                + cite(firstPacket, lastPacket)
                + ", and meanwhile the socket of "
                + HostWords.holder(socket)
                + " on "
                + HostWords.endpoint(socket.local())
                + " dropped "
                + dropped
                + ", counting all senders: its buffer of "
                + Units.bytes(socket.limit())
                + " was full."
                + shared,
            firstPacket,
            lastPacket)
        .advise("Neither side sees an error, only missing data or a timeout.")
        .check("why it reads too slowly; for bursts, raise SO_RCVBUF and net.core.rmem_max");
  }
}
