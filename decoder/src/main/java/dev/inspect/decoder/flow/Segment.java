package dev.inspect.decoder.flow;

import dev.inspect.decoder.packet.Packet;

/** A TCP packet, and what it means to its connection. It is reused, so valid only in the call. */
public final class Segment {
  /** What the segment adds to its direction. SYN and FIN count as a byte each. */
  public enum Kind {
    /** No bytes: an acknowledgment, a window update or a RST. */
    BARE,
    /** Bytes beyond all before. */
    NEW,
    /** Bytes that later ones had overtaken. */
    LATE,
    /** Bytes that were seen before. */
    REPEATED,
    /** A keep-alive or window probe (RFC 9293, sections 3.8.4 and 3.8.6.1). */
    PROBE
  }

  Packet packet = new Packet();
  Side from = Side.CLIENT;
  Kind kind = Kind.BARE;
  State before = State.OPENING;
  long now;
  int flags;
  int length;
  boolean acksMore;
  boolean acksAll;

  Segment() {}

  void set(Packet packet, long now) {
    this.packet = packet;
    this.now = now;
    flags = packet.tcpFlags();
    length = packet.payloadLength() + packet.payloadMissing();
    kind = Kind.BARE;
    acksMore = false;
    acksAll = false;
  }

  public Packet packet() {
    return packet;
  }

  public Side from() {
    return from;
  }

  public Kind kind() {
    return kind;
  }

  /** The flow's state before this segment. */
  public State before() {
    return before;
  }

  /** The tracker's clock. */
  public long now() {
    return now;
  }

  /** Whether any of these flags, such as {@link Packet#SYN}, is set. */
  public boolean has(int anyOf) {
    return (flags & anyOf) != 0;
  }

  /** The payload's length on the wire. */
  public int length() {
    return length;
  }

  /** Whether it acknowledges something for the first time. */
  public boolean acksMore() {
    return acksMore;
  }

  /** Whether it acknowledges all that the other side was seen to send. */
  public boolean acksAll() {
    return acksAll;
  }
}
