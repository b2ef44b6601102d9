package dev.inspect.decoder.finding;

import static java.util.Objects.requireNonNull;

import dev.inspect.decoder.flow.IcmpErrors;
import dev.inspect.decoder.flow.Segment;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.text.Units;
import org.jspecify.annotations.Nullable;

/**
 * {@code mtu_black_hole} (RFC 2923, section 2.1), for one direction. Before the narrow link a
 * capture shows a large segment sent again and again; after it, a hole that is never filled. It
 * also knows when segments are only being sent again smaller, which is path-MTU discovery at work.
 */
final class MtuDetector extends Detector {
  /** No link in use drops less than this, unless that is the connection's full size. */
  private static final int LARGE = 1000;

  /** The payload of the smallest segment that any path must carry, less options. */
  private static final int SMALLEST = 480;

  /** Options make a full segment this much smaller. */
  private static final int SLACK = 40;

  private static final int JUMBO = 9000;

  /** Two tries this far apart have met a timeout. */
  private static final long SPAN = 350 * MILLISECOND;

  /** An ordinary loss is repaired sooner. */
  private static final long STALL = SECOND;

  private static final String NARROW_LINK =
      "a link on the path has a smaller MTU, and the ICMP message that says so is dropped.";

  private final ConnectionFacts connection;
  private final Side sender;
  private boolean started;
  private int next;
  private boolean hasAck;
  private int acked;
  private long senderAt;
  private long receiverAt = -2 * STALL;

  // The largest segment seen, the largest known to have arrived, and one that would be larger.
  private int largest;
  private int proven;
  private int candidate;
  private int candidateEnd;

  /** Whether the receiver was there just before the bytes in flight left. */
  private boolean wasThere;

  /** Whether the bytes up to {@link #resegmentedEnd} are being sent again in smaller segments. */
  private boolean resegmented;

  private int resegmentedEnd;
  private @Nullable Stall stall;
  private @Nullable Hole hole;
  private @Nullable Finding recovered;

  /** What has happened since the receiver last acknowledged more. */
  private static final class Stall {
    int size;
    int smaller;
    long repeats;
    long firstPacket;
    long lastPacket;
    long firstAt;
    long lastAt;
    long alivePacket;
    boolean sacked;
    long receiverRepeats;
    String icmp = "";
    long icmpPacket;
  }

  /** Bytes that were sent, by later sequence numbers, and not seen. */
  private record Hole(int start, int end, long packet, long due, long at) {}

  MtuDetector(ConnectionFacts connection, Side sender) {
    this.connection = connection;
    this.sender = sender;
  }

  /** Whether what the sender now repeats is only being cut to the path's size. */
  boolean resegments() {
    return resegmented;
  }

  void tooBig(Packet icmp) {
    resegmented = true;
    resegmentedEnd = next;
    Stall present = stall();
    if (present.icmpPacket == 0) {
      present.icmpPacket = icmp.number();
      present.icmp =
          icmp.endpoints().sourceText() + " says that the MTU is " + IcmpErrors.mtu(icmp);
    }
  }

  private Stall stall() {
    stall = stall == null ? new Stall() : stall;
    return stall;
  }

  @Override
  void segment(Segment segment) {
    if (segment.has(Packet.RST)) {
      return;
    }
    if (segment.from() != sender) {
      received(segment);
      receiverAt = segment.now();
    } else if (segment.kind() != Segment.Kind.PROBE) {
      sent(segment);
      senderAt = segment.now();
    }
  }

  private void sent(Segment segment) {
    int start = segment.packet().tcpSeq() + (segment.has(Packet.SYN) ? 1 : 0);
    int end = start + segment.length() + (segment.has(Packet.FIN) ? 1 : 0);
    long now = segment.now();
    if (!started || (segment.has(Packet.SYN) && largest == 0)) {
      started = true;
      next = start;
    }
    if (start - next > 0 && hole == null) {
      // An ACK that answers after a long silence shows how old the hole is.
      boolean old = segment.length() == 0 && now - senderAt >= STALL && receiverAt > senderAt;
      hole = new Hole(next, start, segment.packet().number(), old ? ALREADY : now + STALL, now);
    }
    int size = Math.min(segment.length(), connection.fullSize());
    if (size > 0 && segment.kind() != Segment.Kind.NEW) {
      resent(segment, start, size);
    } else if (size > 0) {
      if (!hasAck || next - acked <= 0) {
        wasThere = now - receiverAt <= STALL;
      }
      if (size > Math.max(proven, candidate)) {
        candidate = size;
        candidateEnd = start + size;
      }
    }
    largest = Math.max(largest, size);
    next = end - next > 0 ? end : next;
  }

  private void resent(Segment segment, int start, int size) {
    int length = segment.length();
    boolean late = segment.kind() == Segment.Kind.LATE;
    int end = late && hole != null ? hole.end : next;
    // Whole segments are sent again as they were, and only the last of a write is short.
    boolean recut =
        length >= SMALLEST
            && length % connection.fullSize() != 0
            && end - (start + length) > 0
            && (late
                ? connection.knowsFullSize() && !isFull(largest)
                : length < candidate || length > connection.fullSize());
    if (recut && !isFull(proven) && !resegmented) {
      resegmented = true;
      resegmentedEnd = next;
      if (late && holeSince() <= segment.now()) {
        recovered = holeFinding(segment.now(), " The sender then fell back to smaller segments.");
      }
    }
    if (late || !hasAck || start != acked) {
      return;
    }
    Stall present = stall();
    if (size < present.size) {
      present.smaller = size;
    } else {
      present.size = size;
      present.lastPacket = segment.packet().number();
      present.lastAt = segment.now();
      if (present.repeats++ == 0) {
        present.firstPacket = present.lastPacket;
        present.firstAt = present.lastAt;
      }
    }
  }

  private void received(Segment segment) {
    if (!segment.has(Packet.ACK)) {
      return;
    }
    int ack = segment.packet().tcpAck();
    if (!hasAck || ack - acked > 0) {
      advance(ack, segment.now());
    } else if (segment.packet().tcpWindow() == 0) {
      stall = null;
    } else if (candidate > 0 || stall != null) {
      Stall present = stall();
      present.sacked |= segment.packet().tcpOption(LossDetector.SACK) >= 0;
      present.receiverRepeats +=
          segment.kind() == Segment.Kind.REPEATED || segment.kind() == Segment.Kind.PROBE ? 1 : 0;
      present.alivePacket =
          present.alivePacket == 0 ? segment.packet().number() : present.alivePacket;
    }
  }

  private void advance(int ack, long now) {
    if (stall != null && stall.smaller > 0 && now - stall.firstAt >= STALL && isStuck(stall)) {
      recovered =
          stallFinding(
              stall, " It then fell back to segments of " + stall.smaller + " B, which arrived.");
    }
    if (candidate > 0 && ack - candidateEnd >= 0) {
      proven = resegmented ? proven : candidate;
      candidate = 0;
    }
    hasAck = true;
    acked = ack;
    resegmented &= ack - resegmentedEnd < 0;
    // Advice about a large segment outlives the ACK of a small one before it.
    stall =
        stall != null && stall.repeats == 0 && stall.icmpPacket != 0 && resegmented ? stall : null;
    hole = hole != null && ack - hole.start > 0 ? null : hole;
  }

  private boolean isFull(int size) {
    return size >= connection.fullSize() - SLACK;
  }

  /** A receiver that repeats itself hears nothing at all from the sender. */
  private static boolean smallOnesPass(Stall present) {
    return present.sacked || (present.alivePacket != 0 && present.receiverRepeats < 2);
  }

  private boolean isStuck(Stall present) {
    if (present.repeats < 2 || present.lastAt - present.firstAt < SPAN) {
      return false;
    } else if (present.icmpPacket != 0) {
      return true;
    }
    boolean full = isFull(present.size) && present.size >= SMALLEST;
    if (smallOnesPass(present)) {
      return present.size > proven && (full || present.size >= LARGE);
    }
    return full
        && present.size >= LARGE
        && present.size <= JUMBO
        && !isFull(proven)
        && wasThere
        && present.receiverRepeats == 0;
  }

  private long holeSince() {
    if (hole == null || !hasAck || acked - hole.start > 0 || isFull(largest)) {
      return NEVER;
    }
    int length = hole.end - hole.start;
    return length > largest && length >= Math.min(LARGE, connection.fullSize()) ? hole.due : NEVER;
  }

  @Override
  long since() {
    return recovered != null || (stall != null && isStuck(stall)) ? ALREADY : holeSince();
  }

  @Override
  Finding explain(long now) {
    if (recovered != null) {
      return recovered;
    }
    return stall != null && isStuck(stall) ? stallFinding(stall, "") : holeFinding(now, "");
  }

  private Finding stallFinding(Stall present, String after) {
    String tries =
        "The "
            + sender.word()
            + " sent the same "
            + present.size
            + " B segment "
            + present.repeats
            + " more times in "
            + Units.duration(present.lastAt - present.firstAt)
            + " "
            + cite(present.firstPacket, present.lastPacket);
    if (present.icmpPacket != 0) {
      return advise(
          Finding.of(
              Code.MTU_BLACK_HOLE,
              tries
                  + ", though "
                  + present.icmp
                  + " "
                  + cite(present.icmpPacket)
                  + ": that ICMP message does not reach the "
                  + sender.word()
                  + "'s TCP."
                  + after,
              present.icmpPacket,
              present.firstPacket,
              present.lastPacket));
    } else if (smallOnesPass(present)) {
      return advise(
          Finding.of(
              Code.MTU_BLACK_HOLE,
              tries
                  + ", and it never arrived, while small packets get through "
                  + cite(present.alivePacket)
                  + ": "
                  + NARROW_LINK
                  + after,
              present.firstPacket,
              present.lastPacket,
              present.alivePacket));
    }
    return advise(
        Finding.of(
            Code.MTU_BLACK_HOLE,
            tries
                + ", the first of full size, and it never arrived, though small ones just had: "
                + NARROW_LINK
                + " Or else the "
                + sender.other().word()
                + " went down at that moment."
                + after,
            present.firstPacket,
            present.lastPacket));
  }

  private Finding holeFinding(long now, String after) {
    Hole missing = requireNonNull(hole);
    return advise(
        Finding.of(
            Code.MTU_BLACK_HOLE,
            Units.bytes(missing.end - missing.start)
                + " from the "
                + sender.word()
                + " had not arrived"
                + (missing.due == ALREADY ? "" : " " + Units.duration(now - missing.at))
                + " after a small packet that followed them "
                + cite(missing.packet)
                + ", and no full-size segment ever did: "
                + NARROW_LINK
                + after,
            missing.packet));
  }

  private static Finding advise(Finding finding) {
    return finding
        .sees(Side.CLIENT, "a hang on large messages only")
        .advise(
            "Let ICMP's \"too big\" through every firewall, or lower the MTU or clamp the MSS.");
  }
}
