package dev.inspect.decoder.finding;

import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Segment;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.flow.State;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.text.Units;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * {@code accept_queue_full}. With no room in a listener's queue, Linux ignores the handshake's last
 * ACK and whatever follows it, and repeats its SYN-ACK. So does TCP_DEFER_ACCEPT, but only once and
 * only while the client has sent nothing.
 */
final class AcceptQueueDetector extends Detector {
  /** What the client sent so long before a repeat has not just crossed it. */
  private static final long CROSSING = 300 * MILLISECOND;

  /** How far from a flow's life another's evidence still bears on it. */
  private static final long NEARBY = 10 * SECOND;

  private final Flow flow;
  private final Neighbours neighbours;
  private long ackPacket;
  private long ackedAt = NEVER;
  private long wroteAt = NEVER;
  private long repeats;
  private long firstRepeat;
  private long lastRepeat;
  private long repeatedAt;
  private boolean sure;
  private long acceptedAt = NEVER;

  AcceptQueueDetector(Flow flow, Neighbours neighbours) {
    this.flow = flow;
    this.neighbours = neighbours;
  }

  @Override
  void segment(Segment segment) {
    if (acceptedAt != NEVER || segment.has(Packet.RST)) {
      return;
    }
    long now = segment.now();
    if (segment.from() == Side.CLIENT) {
      if (!segment.has(Packet.SYN)) {
        ackPacket = ackPacket == 0 ? segment.packet().number() : ackPacket;
        ackedAt = Math.min(ackedAt, now);
        wroteAt =
            segment.length() > 0 || segment.has(Packet.FIN) ? Math.min(wroteAt, now) : wroteAt;
      }
    } else if (!segment.has(Packet.SYN)) {
      acceptedAt = now;
      // A server that speaks first defers nothing.
      confirm(repeats > 0 && wroteAt == NEVER && segment.length() > 0, now);
    } else if (segment.kind() != Segment.Kind.REPEATED) {
      Neighbours.Server server = neighbours.server(flow);
      server.acceptedAt = now;
      server.acceptedFlow = flow.id();
    } else if (now - ackedAt >= CROSSING) {
      lastRepeat = segment.packet().number();
      firstRepeat = repeats++ == 0 ? lastRepeat : firstRepeat;
      repeatedAt = now;
      confirm(repeats > 1 || now - wroteAt >= CROSSING, now);
    }
  }

  private void confirm(boolean evident, long now) {
    if (evident) {
      sure = true;
      Neighbours.Server server = neighbours.server(flow);
      server.queueFullAt = now;
      server.queueFullFlow = flow.id();
    }
  }

  @Override
  long since() {
    return sure ? ALREADY : NEVER;
  }

  @Override
  boolean stands(long now) {
    return sure || (repeats > 0 && acceptedAt == NEVER);
  }

  @Override
  Finding explain(long now) {
    String outcome =
        acceptedAt == NEVER
            ? ""
            : ", and took the connection only after " + Units.duration(acceptedAt - ackedAt);
    return advise(
        Finding.of(
            Code.ACCEPT_QUEUE_FULL,
            "The server repeated its SYN-ACK "
                + cite(firstRepeat, lastRepeat)
                + " up to "
                + Units.duration(repeatedAt - ackedAt)
                + " after the client's ACK "
                + cite(ackPacket)
                + outcome
                + ": the queue of "
                + flow.endpoint(Side.SERVER)
                + " is full, as its program does not call accept; or else the client's packets are lost before the server.",
            ackPacket,
            firstRepeat,
            lastRepeat));
  }

  private static Finding advise(Finding finding) {
    return finding
        .sees(Side.CLIENT, "a hang, and then a timeout")
        .check("why the server does not accept, and its queue with ss -lnt");
  }

  /** Returns the cause of a symptom, if another flow has shown that the server's queue was full. */
  static @Nullable Finding behind(
      Finding symptom, Flow flow, long began, long now, Neighbours neighbours) {
    boolean served = flow.bytes(Side.SERVER) > 0;
    boolean fits =
        symptom.code() == Code.RETRANSMISSIONS
            || (!served
                && symptom.code() != Code.MTU_BLACK_HOLE
                && Code.ACCEPT_QUEUE_FULL.explains(symptom.code()));
    if (!fits || !flow.tcp()) {
      return null;
    }
    Neighbours.Server server = neighbours.server(flow);
    if (server.queueFullAt < 0
        || server.queueFullFlow == flow.id()
        || server.queueFullAt < began - NEARBY
        || server.queueFullAt > now + NEARBY) {
      return null;
    }
    String what =
        flow.state() == State.OPENING
            ? "Its SYNs got no reply "
            : served ? "Its packets had to be sent again " : "It got no byte from the server ";
    List<Long> packets = symptom.packets();
    return advise(
        new Finding(
            Code.ACCEPT_QUEUE_FULL,
            what
                + cite(packets.get(0), packets.get(packets.size() - 1))
                + ", while flow "
                + server.queueFullFlow
                + " shows the queue of "
                + flow.endpoint(Side.SERVER)
                + " to be full: the server's program does not call accept.",
            packets));
  }
}
