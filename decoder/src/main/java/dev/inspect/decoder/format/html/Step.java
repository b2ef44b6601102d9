package dev.inspect.decoder.format.html;

import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.packet.Packet;
import org.jspecify.annotations.Nullable;

/** One rung of a ladder. */
final class Step {
  private static final int OVERHEAD = 80;

  enum Kind {
    SEGMENT,
    DATAGRAM,
    ICMP,
    LOST_FRAGMENTS,
    MESSAGE,
    GAP
  }

  /** What is unusual about a packet. */
  enum Mark {
    RETRANSMISSION,
    OUT_OF_ORDER,
    PROBE,
    ZERO_WINDOW,
    UNREACHABLE,
    TOO_BIG
  }

  final Kind kind;
  final long time;
  Side from;

  /** The packet's number; of a message or a gap, that of the packet before it. */
  long number;

  long length;
  int flags;

  /** These count from the first that was seen. */
  int sequence;

  int acknowledged;
  @Nullable Mark mark;
  @Nullable Excerpt excerpt;

  /** How many were left out just before this. */
  int skippedPackets;

  int skippedMessages;

  Step(Kind kind, Side from, long time, long number, long length) {
    this.kind = kind;
    this.from = from;
    this.time = time;
    this.number = number;
    this.length = length;
  }

  boolean isPacket() {
    return kind != Kind.MESSAGE && kind != Kind.GAP;
  }

  /** Whether a finding is likely to cite it, or a reader to look for it. */
  boolean isNotable() {
    return mark != null
        || kind == Kind.GAP
        || kind == Kind.LOST_FRAGMENTS
        || (flags & (Packet.SYN | Packet.FIN | Packet.RST)) != 0
        || (excerpt != null && excerpt.failed);
  }

  /**
   * Whether it stands for bytes of no known protocol that are not kept, and so adds nothing to its
   * packet.
   */
  boolean isBlank() {
    return excerpt != null && excerpt.dropped && excerpt.summary.isEmpty();
  }

  long cost() {
    return OVERHEAD + (excerpt == null ? 0 : excerpt.cost());
  }
}
