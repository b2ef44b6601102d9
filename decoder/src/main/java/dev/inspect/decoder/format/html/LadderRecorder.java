package dev.inspect.decoder.format.html;

import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.FlowMonitor;
import dev.inspect.decoder.flow.Segment;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.packet.Packet;
import org.jspecify.annotations.Nullable;

/** Makes the steps of one flow's packets. */
abstract class LadderRecorder implements FlowMonitor {
  final Flow flow;
  final Ladder ladder = new Ladder();

  /** The first sequence numbers of the client and the server, or -1. */
  private long clientStart = -1;

  private long serverStart = -1;
  private int clientPort;

  LadderRecorder(Flow flow) {
    this.flow = flow;
    clientPort = flow.port(Side.CLIENT);
  }

  /** Takes a step, and its packet if it stands for one. */
  abstract void add(Step step, @Nullable Packet packet);

  @Override
  public final void segment(Segment segment) {
    if (clientPort != flow.port(Side.CLIENT)) {
      turnRound();
    }
    Packet packet = segment.packet();
    Step step = step(Step.Kind.SEGMENT, segment.from(), packet, segment.length());
    step.flags = packet.tcpFlags();
    step.sequence = relative(segment.from(), packet.tcpSeq(), segment.has(Packet.SYN));
    step.acknowledged =
        segment.has(Packet.ACK) ? relative(segment.from().other(), packet.tcpAck(), false) : 0;
    step.mark =
        switch (segment.kind()) {
          case REPEATED -> Step.Mark.RETRANSMISSION;
          case LATE -> Step.Mark.OUT_OF_ORDER;
          case PROBE -> Step.Mark.PROBE;
          case BARE, NEW ->
              packet.tcpWindow() == 0 && !segment.has(Packet.RST | Packet.SYN)
                  ? Step.Mark.ZERO_WINDOW
                  : null;
        };
    add(step, packet);
  }

  /** A SYN is number 0, and the first byte 1. */
  private int relative(Side side, int sequence, boolean syn) {
    long first = Integer.toUnsignedLong(syn ? sequence : sequence - 1);
    if (side == Side.CLIENT) {
      clientStart = clientStart < 0 ? first : clientStart;
      return sequence - (int) clientStart;
    }
    serverStart = serverStart < 0 ? first : serverStart;
    return sequence - (int) serverStart;
  }

  /** The tracker has corrected its guess at who called. */
  private void turnRound() {
    clientPort = flow.port(Side.CLIENT);
    long start = clientStart;
    clientStart = serverStart;
    serverStart = start;
    ladder.steps().forEach(step -> step.from = step.from.other());
  }

  @Override
  public final void datagram(Side from, Packet packet, long now) {
    add(
        step(Step.Kind.DATAGRAM, from, packet, packet.payloadLength() + packet.payloadMissing()),
        packet);
  }

  @Override
  public final void tooBig(Side from, Packet icmp) {
    error(from, icmp, Step.Mark.TOO_BIG);
  }

  @Override
  public final void unreachable(Side from, Packet icmp) {
    error(from, icmp, Step.Mark.UNREACHABLE);
  }

  /** An error goes to the side whose packet drew it. */
  private void error(Side cause, Packet icmp, Step.Mark mark) {
    Step step = step(Step.Kind.ICMP, cause.other(), icmp, 0);
    step.mark = mark;
    add(step, icmp);
  }

  @Override
  public final void fragmentsLost(Side from, long firstPacket, long lastPacket, boolean reported) {
    add(new Step(Step.Kind.LOST_FRAGMENTS, from, flow.lastTime(), firstPacket, 0), null);
  }

  private static Step step(Step.Kind kind, Side from, Packet packet, long length) {
    return new Step(kind, from, packet.frame().time(), packet.number(), length);
  }
}
