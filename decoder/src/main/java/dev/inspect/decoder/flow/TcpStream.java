package dev.inspect.decoder.flow;

import dev.inspect.decoder.packet.Packet;
import org.jspecify.annotations.Nullable;

/**
 * One direction of a TCP connection, put in order. Sequence numbers wrap, so they become 64-bit
 * positions, counted from the first number that was heard of.
 *
 * <pre>
 *   origin           next                  highest   fin
 *     | passed on     | hole | held | hole | held |    |
 * </pre>
 */
final class TcpStream {
  /** No window is larger (RFC 7323, section 2.3), so nothing farther off is of this stream. */
  private static final long MAX_WINDOW = 1L << 30;

  /** How far off a SYN or a RST may be, given that the capture may have missed packets. */
  private static final long NEAR = 1L << 20;

  private static final long NONE = Long.MIN_VALUE / 2;
  private static final long OPEN = Long.MAX_VALUE / 2;

  private final Flow flow;
  private final boolean lower;
  private @Nullable HeldBytes held;

  /** The sequence number of position 0, once {@link #anchored}. */
  private int base;

  private boolean anchored;

  /** Whether the origin is chosen. Without a SYN that waits, as earlier bytes may yet come. */
  private boolean settled;

  private boolean startSeen;
  private boolean syn;
  private boolean ended;
  private long origin = OPEN;
  private long next;
  private long highest = NONE;
  private long acked = NONE;
  private long fin = OPEN;

  /** The highest position of a segment without bytes, which shows how much was sent before it. */
  private long claimed = NONE;

  private long lastTime = Long.MIN_VALUE;

  /** Whether bytes are held back because they answer some that have not been seen yet. */
  boolean paused;

  TcpStream(Flow flow, boolean lower) {
    this.flow = flow;
    this.lower = lower;
  }

  boolean startSeen() {
    return startSeen;
  }

  boolean synSeen() {
    return syn;
  }

  boolean finSeen() {
    return fin != OPEN;
  }

  /** Whether the capture has any packet of this direction. */
  boolean seen() {
    return flow.packets(flow.side(lower)) > 0;
  }

  /** How many bytes the other side has acknowledged. */
  long acknowledged() {
    return settled ? Math.max(0, Math.min(acked, fin) - origin) : 0;
  }

  long heldCost() {
    return held == null ? 0 : held.cost();
  }

  private long position(int sequence) {
    if (!anchored) {
      anchored = true;
      base = sequence;
    }
    int ahead = sequence - base - (int) next;
    return next + ahead;
  }

  /** Whether anything has been passed on, after which the origin cannot move. */
  private boolean begun() {
    return ended || (settled && next > origin);
  }

  /** Whether there has been neither a byte nor a FIN. */
  boolean unused() {
    return !begun() && held == null && !finSeen();
  }

  /** Whether a SYN with this number can be this stream's own. */
  boolean opensWith(int sequence) {
    if (!anchored) {
      return true;
    }
    long start = position(sequence + 1);
    return (syn || begun()) ? start == origin : start <= 0 && start > -NEAR;
  }

  /** Whether a number lies in or near the bytes in flight, as that of a real RST does. */
  boolean isNear(int sequence) {
    if (!anchored) {
      return true;
    }
    long position = position(sequence);
    long lowest = startSeen ? origin - 1 : NONE;
    return position >= Math.max(lowest, (acked == NONE ? next : Math.min(next, acked)) - 16 * NEAR)
        && position <= Math.max(next, Math.max(highest, acked)) + NEAR;
  }

  /** Whether a segment has bytes beyond all that were seen. */
  boolean isNews(int sequence, int length) {
    return length > 0 && (position(sequence) + length > highest || !isNear(sequence));
  }

  /** Takes a SYN, and says whether it is the first. */
  boolean open(int sequence) {
    boolean first = !syn;
    if (!opensWith(sequence)) {
      // A server that keeps no state answers each repeated SYN with another number.
      anchored = false;
      next = 0;
      origin = 0;
      highest = NONE;
      acked = NONE;
    }
    syn = true;
    startAt(sequence + 1);
    return first;
  }

  /** Takes the number of the first byte. */
  void startAt(int sequence) {
    long start = position(sequence);
    if (!begun()) {
      origin = start;
      next = start;
      highest = Math.max(highest, start);
    }
    settled = true;
    startSeen = true;
  }

  /** Takes the other side's acknowledgment, and notes in the segment what it covers. */
  void acknowledge(Segment segment) {
    long position = position(segment.packet.tcpAck());
    if (position - Math.max(next, highest) > MAX_WINDOW) {
      return;
    }
    segment.acksMore = position > acked;
    segment.acksAll = position >= (finSeen() ? fin + 1 : highest);
    acked = Math.max(acked, position);
    if (unsettled() && (acked > firstHeld() || segment.length > 0)) {
      settle();
    }
  }

  /** Takes a segment's bytes and FIN, and says what they were. */
  Segment.Kind accept(Segment segment) {
    Packet packet = segment.packet;
    long start = position(packet.tcpSeq() + (segment.has(Packet.SYN) ? 1 : 0));
    if (Math.abs(start - next) > MAX_WINDOW) {
      flow.tracker.outside += segment.length;
      return Segment.Kind.BARE;
    }
    if (segment.length <= 1 && !segment.has(Packet.SYN | Packet.FIN) && isProbe(segment, start)) {
      return Segment.Kind.PROBE;
    }
    if (!settled) {
      origin = Math.min(origin, start);
    }
    long end = start + segment.length;
    Segment.Kind kind = Segment.Kind.BARE;
    if (end > start) {
      boolean beyond = start >= highest;
      boolean fresh = store(packet, start, end);
      kind = beyond ? Segment.Kind.NEW : fresh ? Segment.Kind.LATE : Segment.Kind.REPEATED;
      highest = Math.max(highest, Math.min(end, fin));
    } else {
      claimed = Math.max(claimed, start);
    }
    if (segment.has(Packet.FIN)) {
      if (kind == Segment.Kind.BARE) {
        kind = finSeen() ? Segment.Kind.REPEATED : Segment.Kind.NEW;
      }
      // A gap that an acknowledgment showed may have counted this FIN as a byte.
      if (!finSeen() && (!settled || end >= next - 1)) {
        fin = end;
        highest = Math.max(highest, end);
      }
    }
    if (unsettled() && acked >= firstHeld()) {
      settle();
    }
    return kind;
  }

  /** A probe repeats the last acknowledged position, with no byte or a meaningless one. */
  private boolean isProbe(Segment segment, long start) {
    if (segment.length == 0) {
      return start == acked - 1 && start < Math.max(highest, claimed + 2);
    }
    if (settled && start < next) {
      return start == acked - 1;
    }
    Packet packet = segment.packet;
    return !settled
        && held == null
        && !segment.has(Packet.PSH)
        && (start == acked - 1
            || (packet.payloadLength() == 1 && packet.payloadData()[packet.payloadOffset()] == 0));
  }

  private boolean store(Packet packet, long start, long wholeEnd) {
    long end = Math.min(wholeEnd, fin);
    long from = settled ? Math.max(start, next) : start;
    flow.tracker.outside += wholeEnd - Math.max(start, end);
    if (settled && start < origin) {
      flow.tracker.outside += Math.min(end, origin) - start;
    }
    if (from >= end) {
      return false;
    }
    long cut = Math.max(from, Math.min(end, start + packet.payloadLength()));
    int at = packet.payloadOffset() + (int) (from - start);
    long time = packet.frame().time();
    if (held == null && settled && !paused && from == next) {
      pass(cut, time, packet.payloadData(), at);
      skip(end, time, GapCause.CUT);
      return true;
    }
    if (held == null) {
      held = new HeldBytes();
    }
    boolean fresh = held.add(from, cut, time, packet.payloadData(), at);
    return held.add(cut, end, time, null, 0) || fresh;
  }

  private long firstHeld() {
    return held == null ? fin : Math.min(held.start(), fin);
  }

  /** Whether there are bytes or a FIN, and no origin yet. */
  boolean unsettled() {
    return !settled && (held != null || finSeen());
  }

  private void settle() {
    // A segment without bytes just before the first byte was a probe, and shows no hole.
    origin = firstHeld() - origin > 1 ? origin : firstHeld();
    next = origin;
    settled = true;
  }

  /** Whether bytes were acknowledged that have not been passed on. One alone may be a FIN. */
  boolean behind() {
    return settled && acked > next + (held == null ? 1 : 0) && next < fin && seen();
  }

  /** Whether later bytes wait for earlier ones. */
  boolean hasHole() {
    return settled && !ended && firstHeld() != OPEN;
  }

  /** Passes on what is in order. A hole is given up once it is both overtaken and acknowledged. */
  void drain() {
    while (hasHole()) {
      if (next >= fin) {
        held = null;
        ended = true;
        flow.end(flow.side(lower), flow.lastTime());
      } else if (held != null && held.start() <= next) {
        HeldBytes.Piece piece = held.take();
        if (held.isEmpty()) {
          held = null;
        }
        passOn(piece);
      } else if (acked > next) {
        skip(Math.min(acked, firstHeld()), holeTime(), GapCause.ACKNOWLEDGED);
      } else {
        return;
      }
    }
  }

  private long holeTime() {
    return held == null ? flow.lastTime() : held.time();
  }

  private void passOn(HeldBytes.Piece piece) {
    long end = Math.min(piece.end, fin);
    // Bytes that waited for a hole could not be read before it was filled.
    long time = Math.max(piece.time, lastTime);
    if (piece.bytes == null) {
      skip(end, time, GapCause.CUT);
    } else if (end > next) {
      pass(end, time, piece.bytes, (int) (next - piece.start));
    }
  }

  /** Stops waiting for an origin, and for bytes that were acknowledged. */
  void catchUp() {
    paused = false;
    if (unsettled()) {
      settle();
    }
    drain();
    if (behind()) {
      skip(acked, flow.lastTime(), GapCause.ACKNOWLEDGED);
    }
  }

  /** Stops waiting for anything: every hole becomes a gap. */
  void giveUp(GapCause cause) {
    catchUp();
    while (hasHole()) {
      skip(firstHeld(), holeTime(), cause);
      drain();
    }
    if (settled && !ended && claimed > next + 1 && cause == GapCause.UNKNOWN) {
      skip(claimed, flow.lastTime(), cause);
    }
  }

  private void pass(long end, long time, byte[] data, int at) {
    if (end > next) {
      int length = (int) (end - next);
      next = end;
      lastTime = time;
      flow.data(flow.side(lower), time, data, at, length);
    }
  }

  private void skip(long end, long time, GapCause cause) {
    if (end > next) {
      long length = end - next;
      next = end;
      flow.gap(flow.side(lower), time, length, cause);
    }
  }
}
