package dev.inspect.decoder.finding;

import static dev.inspect.capture.Wire.u16;

import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Segment;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.flow.State;
import dev.inspect.decoder.packet.Packet;

/**
 * {@code retransmissions}. A segment lost beyond the capture is seen twice; one lost before it is
 * seen once, late. TCP finds a path's capacity by losing a little, so a little is not reported.
 */
final class LossDetector extends Detector {
  private static final int LEAST = 3;
  private static final int LEAST_SYNS = 2;
  private static final int LEAST_PER_THOUSAND = 5;
  static final int SACK = 5;
  private static final int DUPLICATE_ACKS = 3;

  /** No retransmission timer is shorter, so a segment less late may just have been overtaken. */
  private static final long SHORTEST_TIMEOUT = 200 * MILLISECOND;

  /** What one side sent, and what the other said of it. */
  private static final class Direction {
    long advancedAt;
    int duplicateAcks;
    boolean holeReported;
    boolean windowShut;

    /** Repeats that the other side has not lived to see. If it never does, it has vanished. */
    long unheard;

    final SilenceDetector silence;
    final MtuDetector mtu;

    Direction(SilenceDetector silence, MtuDetector mtu) {
      this.silence = silence;
      this.mtu = mtu;
    }
  }

  private final Flow flow;
  private final Direction client;
  private final Direction server;
  private long segments;
  private long resent;
  private long resentSyns;
  private long firstPacket;
  private long lastPacket;

  /** The other detectors must see each segment first. */
  LossDetector(
      Flow flow,
      SilenceDetector clientSilence,
      SilenceDetector serverSilence,
      MtuDetector clientMtu,
      MtuDetector serverMtu) {
    this.flow = flow;
    client = new Direction(clientSilence, clientMtu);
    server = new Direction(serverSilence, serverMtu);
    // A SYN may have come before this detector was made.
    segments = flow.packets(Side.CLIENT) + flow.packets(Side.SERVER) > 1 ? 1 : 0;
  }

  @Override
  void segment(Segment segment) {
    if (segment.has(Packet.RST)) {
      return;
    }
    Direction own = segment.from() == Side.CLIENT ? client : server;
    acknowledge(segment, own == client ? server : client);
    Segment.Kind kind = segment.kind();
    if (kind == Segment.Kind.BARE
        || kind == Segment.Kind.PROBE
        || own.windowShut
        || (kind != Segment.Kind.NEW && own.mtu.resegments())) {
      return;
    }
    segments++;
    if (kind == Segment.Kind.NEW) {
      own.advancedAt = segment.now();
    } else if (kind == Segment.Kind.REPEATED
        || own.holeReported
        || segment.now() - own.advancedAt >= SHORTEST_TIMEOUT) {
      resend(segment, own);
    }
  }

  private void resend(Segment segment, Direction own) {
    lastPacket = segment.packet().number();
    firstPacket = firstPacket == 0 ? lastPacket : firstPacket;
    resentSyns += segment.has(Packet.SYN) && !segment.has(Packet.ACK) ? 1 : 0;
    if (flow.state() != State.OPENING && flow.packets(segment.from().other()) == 0) {
      resent++;
    } else {
      own.unheard++;
    }
  }

  private void acknowledge(Segment segment, Direction peer) {
    Packet packet = segment.packet();
    if (peer.silence.since() == NEVER) {
      resent += peer.unheard;
      peer.unheard = 0;
    }
    peer.windowShut = packet.tcpWindow() == 0;
    if (segment.acksMore() || segment.acksAll()) {
      peer.duplicateAcks = 0;
    } else if (segment.kind() == Segment.Kind.BARE) {
      peer.duplicateAcks++;
    }
    byte[] data = packet.payloadData();
    int sack = packet.tcpOption(SACK);
    boolean block = sack >= 0 && data[sack - 1] >= 10;
    // A block below the acknowledgment says that a repeat was needless (RFC 2883).
    if (block && ((u16(data, sack + 4) << 16) | u16(data, sack + 6)) - packet.tcpAck() <= 0) {
      resent = Math.max(0, resent - 1);
    }
    peer.holeReported =
        !segment.acksAll() && (peer.holeReported || block || peer.duplicateAcks >= DUPLICATE_ACKS);
  }

  @Override
  long since() {
    boolean often = resent >= LEAST && 1000 * resent >= LEAST_PER_THOUSAND * segments;
    return (often || (resentSyns >= LEAST_SYNS && resent >= LEAST_SYNS)) ? ALREADY : NEVER;
  }

  @Override
  boolean recurs() {
    return false;
  }

  @Override
  Finding explain(long now) {
    long perThousand = (1000 * resent + segments / 2) / segments;
    return Finding.of(
            Code.RETRANSMISSIONS,
            resent
                + " of "
                + segments
                + " segments, "
                + perThousand / 10
                + "."
                + perThousand % 10
                + "%, were sent again "
                + cite(firstPacket, lastPacket)
                + (resentSyns >= LEAST_SYNS
                    ? ", SYNs among them: the path loses packets, or the server's backlog was full."
                    : ": the path loses packets, through congestion or a bad link."),
            firstPacket,
            lastPacket)
        .sees(Side.CLIENT, "pauses, and no error")
        .check("the drop and error counters along the path (ip -s link)");
  }
}
