package dev.inspect.decoder.finding;

import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Segment;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.flow.State;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.text.Units;

/** {@code refused} and {@code unanswered}: a SYN that drew a RST, or SYNs that drew nothing. */
final class HandshakeDetector extends Detector {
  /** How long the second SYN gets for its answer. */
  private static final long PATIENCE = 500 * MILLISECOND;

  private final Flow flow;
  private long syns;
  private long firstPacket;
  private long lastPacket;
  private long firstTime;
  private long lastTime;
  private long refusal;
  private long since = NEVER;
  private boolean answered;

  HandshakeDetector(Flow flow) {
    this.flow = flow;
  }

  @Override
  void segment(Segment segment) {
    long number = segment.packet().number();
    if (segment.has(Packet.RST)) {
      if (refusal == 0 && flow.state() == State.REFUSED && segment.before() == State.OPENING) {
        refusal = number;
        announced = null;
      }
    } else if (segment.from() == Side.SERVER || !segment.has(Packet.SYN)) {
      answered = true;
    } else if (refusal == 0) {
      lastPacket = number;
      lastTime = segment.now();
      if (++syns == 1) {
        firstPacket = number;
        firstTime = lastTime;
      } else {
        since = Math.min(since, lastTime + PATIENCE);
      }
    }
  }

  @Override
  long since() {
    if (flow.state() == State.REFUSED) {
      return refusal == 0 ? NEVER : ALREADY;
    }
    return answered ? NEVER : since;
  }

  @Override
  boolean stands(long now) {
    return since() != NEVER;
  }

  @Override
  Finding explain(long now) {
    if (flow.state() == State.REFUSED) {
      return Finding.of(
          Code.REFUSED,
          "The SYN "
              + cite(lastPacket)
              + " was answered by RST "
              + cite(refusal)
              + ": nothing listens on "
              + flow.endpoint(Side.SERVER)
              + ", or a firewall rejects it.",
          lastPacket,
          refusal);
    }
    return Finding.of(
        Code.UNANSWERED,
        syns
            + " SYNs in "
            + Units.duration(lastTime - firstTime)
            + " "
            + cite(firstPacket, lastPacket)
            + " got no reply: a firewall drops them, the host is down, or the server's backlog"
            + " is full.",
        firstPacket,
        lastPacket);
  }
}
