package dev.inspect.decoder.flow;

import dev.inspect.decoder.packet.Packet;

/** A flow's own monitor, and one that only looks on and so has no deadlines. */
public record MonitorTee(FlowMonitor own, FlowMonitor onlooker) implements FlowMonitor {
  /** Unlike the constructor, this lets a caller be verified without loading the class. */
  public static FlowMonitor of(FlowMonitor own, FlowMonitor onlooker) {
    return new MonitorTee(own, onlooker);
  }

  @Override
  public void segment(Segment segment) {
    onlooker.segment(segment);
    own.segment(segment);
  }

  @Override
  public void datagram(Side from, Packet packet, long now) {
    onlooker.datagram(from, packet, now);
    own.datagram(from, packet, now);
  }

  @Override
  public void tooBig(Side from, Packet icmp) {
    onlooker.tooBig(from, icmp);
    own.tooBig(from, icmp);
  }

  @Override
  public void fragmentsLost(Side from, long firstPacket, long lastPacket, boolean reported) {
    onlooker.fragmentsLost(from, firstPacket, lastPacket, reported);
    own.fragmentsLost(from, firstPacket, lastPacket, reported);
  }

  @Override
  public void unreachable(Side from, Packet icmp) {
    onlooker.unreachable(from, icmp);
    own.unreachable(from, icmp);
  }

  @Override
  public void missed(Side from, long bytes, GapCause cause, long number) {
    onlooker.missed(from, bytes, cause, number);
    own.missed(from, bytes, cause, number);
  }

  @Override
  public long deadline(long now) {
    return own.deadline(now);
  }

  @Override
  public void wake(long now) {
    own.wake(now);
  }

  @Override
  public void close(long now) {
    own.close(now);
  }
}
