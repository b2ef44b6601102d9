package dev.inspect.decoder.finding;

import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Segment;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.text.Units;

/** {@code peer_vanished}: one side tries again and again, and the other acknowledges nothing. */
final class SilenceDetector extends Detector {

  /** How long the tries must have gone on: a burst of them is only loss being repaired. */
  private static final long SPAN = 400 * MILLISECOND;

  /** How long the last of those tries gets for its answer. */
  private static final long PATIENCE = SECOND;

  private final Flow flow;
  private final Side sender;
  private long tries;
  private long firstPacket;
  private long lastPacket;
  private long firstTime;
  private long lastTime;
  private String what = "";
  private long since = NEVER;

  SilenceDetector(Flow flow, Side sender) {
    this.flow = flow;
    this.sender = sender;
  }

  @Override
  void segment(Segment segment) {
    if (segment.before().over()) {
      return;
    }
    if (segment.from() != sender) {
      boolean alive = segment.has(Packet.RST) || segment.packet().tcpWindow() == 0;
      if (alive || segment.acksMore() || segment.acksAll()) {
        tries = 0;
        since = NEVER;
      }
    } else if (segment.has(Packet.RST)) {
      // The sender itself has given up.
      since = tries > 0 && segment.now() - firstTime >= SPAN ? ALREADY : since;
    } else if (isTry(segment) && flow.packets(sender.other()) > 0) {
      lastPacket = segment.packet().number();
      lastTime = segment.now();
      if (++tries == 1) {
        firstPacket = lastPacket;
        firstTime = lastTime;
        what = name(segment);
      } else if (lastTime - firstTime >= SPAN) {
        since = Math.min(since, lastTime + PATIENCE);
      }
    }
  }

  private static boolean isTry(Segment segment) {
    return segment.kind() == Segment.Kind.PROBE
        || (segment.kind() == Segment.Kind.REPEATED && segment.has(Packet.ACK));
  }

  private static String name(Segment segment) {
    if (segment.kind() == Segment.Kind.PROBE) {
      return "keep-alive(s)";
    }
    if (segment.length() > 0) {
      return "retransmission(s) of data";
    }
    return segment.has(Packet.SYN) ? "repeat(s) of its SYN-ACK" : "repeat(s) of its FIN";
  }

  @Override
  long since() {
    return since;
  }

  @Override
  boolean stands(long now) {
    return since != NEVER;
  }

  @Override
  Finding explain(long now) {
    return Finding.of(
            Code.PEER_VANISHED,
            "The "
                + sender.word()
                + " sent "
                + tries
                + " "
                + what.replace("(s)", tries == 1 ? "" : "s")
                + (tries == 1 ? "" : " in " + Units.duration(lastTime - firstTime))
                + " "
                + cite(firstPacket, lastPacket)
                + ", and the "
                + sender.other().word()
                + " acknowledged nothing: its host or link is down, or a NAT or firewall forgot the"
                + " connection.",
            firstPacket,
            lastPacket)
        .sees(sender, "a hang, and then \"connection timed out\"")
        .check(
            "that the "
                + sender.other().word()
                + "'s host is up; if so, send keep-alives more often");
  }
}
