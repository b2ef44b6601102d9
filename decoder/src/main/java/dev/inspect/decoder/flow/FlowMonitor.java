package dev.inspect.decoder.flow;

import dev.inspect.decoder.packet.Packet;

/**
 * Follows the life of one flow, from its first packet. Here {@code now} is the tracker's clock, in
 * nanoseconds: it never runs backwards, and only its differences mean anything.
 */
public interface FlowMonitor {
  /** The deadline of a monitor that waits for nothing. */
  long NEVER = Long.MAX_VALUE;

  /** Follows nothing. */
  FlowMonitor NONE = new FlowMonitor() {};

  /** The monitor that this stands for, if it only passes things on. */
  default FlowMonitor own() {
    return this;
  }

  /** Takes a TCP segment, after the flow has. */
  default void segment(Segment segment) {}

  /** Takes a UDP datagram, after the flow has. */
  default void datagram(Side from, Packet packet, long now) {}

  /** Takes an ICMP error that says a packet of {@code from} was too big for a link. */
  default void tooBig(Side from, Packet icmp) {}

  /** Says that a datagram was not put together: in the capture, or by its receiver's word. */
  default void fragmentsLost(Side from, long firstPacket, long lastPacket, boolean reported) {}

  /** Takes an ICMP "destination unreachable" that a packet of {@code from} drew. */
  default void unreachable(Side from, Packet icmp) {}

  /** Says that bytes from a side are missing, as was plain by the packet {@code number}. */
  default void missed(Side from, long bytes, GapCause cause, long number) {}

  /** When to call {@link #wake}. It is asked after every other call. */
  default long deadline(long now) {
    return NEVER;
  }

  /** Says that the deadline may have come. Afterwards the deadline must be later than now. */
  default void wake(long now) {}

  /** Says that the flow is gone, after its listener was told. */
  default void close(long now) {}
}
