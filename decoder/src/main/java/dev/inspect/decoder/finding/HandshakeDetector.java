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

  private static final long LATELY = 10 * SECOND;

  private final Flow flow;
  private final Neighbours neighbours;
  private long syns;
  private long firstPacket;
  private long lastPacket;
  private long firstTime;
  private long lastTime;
  private long refusal;
  private long since = NEVER;
  private boolean answered;

  HandshakeDetector(Flow flow, Neighbours neighbours) {
    this.flow = flow;
    this.neighbours = neighbours;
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
  Side suspect() {
    return Side.SERVER;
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
              refusal)
          .sees(Side.CLIENT, "\"connection refused\"")
          .check("the server's address and port with ss -lnt");
    }
    Neighbours.Server server = neighbours.server(flow);
    boolean isUp = server.acceptedAt >= 0 && server.acceptedAt >= firstTime - LATELY;
    return Finding.of(
            Code.UNANSWERED,
            syns
                + " SYNs in "
                + Units.duration(lastTime - firstTime)
                + " "
                + cite(firstPacket, lastPacket)
                + " got no reply"
                + (isUp
                    ? ", though the server answered flow "
                        + server.acceptedFlow
                        + ": its accept queue is full, or a firewall limits or drops this client."
                    : ": a firewall drops them, the host is down, or the server's backlog is full."),
            firstPacket,
            lastPacket)
        .sees(Side.CLIENT, "\"connection timed out\"")
        .check(
            isUp
                ? "the server's queue with ss -lnt"
                : "whether a capture on the server shows them");
  }
}
