package dev.inspect.decoder.finding;

import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Segment;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.flow.State;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.text.Units;

/** {@code half_closed}: one side sent FIN, and the other neither writes nor closes. */
final class HalfCloseDetector extends Detector {
  private static final long TOO_LONG = 10 * SECOND;

  private final Flow flow;
  private final ConnectionFacts connection;
  private Side closer = Side.CLIENT;
  private long finPacket;
  private boolean acknowledged;
  private boolean blocked;
  private long quietFrom;
  private long quietUntil = NEVER;

  HalfCloseDetector(Flow flow, ConnectionFacts connection) {
    this.flow = flow;
    this.connection = connection;
  }

  @Override
  void segment(Segment segment) {
    if (flow.state().over()) {
      quietUntil = Math.min(quietUntil, segment.now());
    }
    if (finPacket == 0) {
      if (flow.state() == State.HALF_CLOSED) {
        closer = segment.from();
        finPacket = segment.packet().number();
        quietFrom = segment.now();
      }
    } else if (segment.from() != closer) {
      acknowledged |= segment.acksAll();
      // A reply, however late, shows a half-close that was meant.
      if (segment.length() > 0 && segment.kind() != Segment.Kind.PROBE) {
        quietFrom = segment.now();
      }
    } else if (!segment.has(Packet.RST)) {
      // A side that may not send is not idle.
      quietFrom = blocked ? segment.now() : quietFrom;
      blocked = segment.packet().tcpWindow() == 0;
    }
  }

  @Override
  long since() {
    long since = quietFrom + TOO_LONG;
    // A server learns that a stream of events is left only when it next writes.
    boolean left = closer == Side.CLIENT && connection.openEnded;
    return acknowledged && !left && !blocked && since <= quietUntil ? since : NEVER;
  }

  @Override
  Side suspect() {
    return closer.other();
  }

  @Override
  Finding explain(long now) {
    return Finding.of(
            Code.HALF_CLOSED,
            "The "
                + closer.word()
                + " sent FIN "
                + cite(finPacket)
                + ", and the "
                + closer.other().word()
                + " stayed silent and open for "
                + Units.duration(Math.min(now, quietUntil) - quietFrom)
                + ": its program has probably leaked the socket, which sits in CLOSE-WAIT.",
            finPacket)
        .sees(closer.other(), "\"too many open files\" in the end")
        .check("that it closes a socket whose read gives 0");
  }
}
