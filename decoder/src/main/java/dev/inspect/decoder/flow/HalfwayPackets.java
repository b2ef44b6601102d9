package dev.inspect.decoder.flow;

import static dev.inspect.decoder.packet.Fingerprint.mix;

import dev.inspect.decoder.packet.Endpoints;
import dev.inspect.decoder.packet.Packet;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Keeps packets that are half translated from starting flows. With br_netfilter, a packet that is
 * routed from a bridge to a bridge shows there with its new destination, and gets its new source
 * only before the port. No whole conversation has that pair of addresses.
 *
 * <p>Plain DNAT starts out the same, so such a packet waits a moment for the third sighting.
 */
final class HalfwayPackets extends Timer {
  private static final int MAX_WAITING = 16;
  private static final long PATIENCE = 10_000_000;
  private static final int SLOT_BITS = 10;

  /** How much of a datagram tells it from the others of its sender. */
  private static final int PREFIX = 32;

  private record Waiting(Packet packet, FlowKey key, long towards, long since) {}

  // Of recent packets: a fingerprint without the destination, the destination's, and the point.
  private final long[] prints = new long[1 << SLOT_BITS];
  private final long[] destinations = new long[1 << SLOT_BITS];
  private final int[] points = new int[1 << SLOT_BITS];

  private final List<Waiting> waiting = new ArrayList<>();
  private final FlowKey key = new FlowKey();
  private final FlowTable flows;
  private final Timers timers;
  private final Consumer<Packet> next;
  private long dropped;

  HalfwayPackets(FlowTable flows, Timers timers, Consumer<Packet> next) {
    this.flows = flows;
    this.timers = timers;
    this.next = next;
  }

  /** Passes a packet on, after any that wait in its flow; or makes it wait. */
  void add(Packet packet) {
    if (packet.kind() == Packet.Kind.ICMP) {
      releaseAll();
    }
    boolean ported = packet.kind() == Packet.Kind.TCP || packet.kind() == Packet.Kind.UDP;
    if (!ported || packet.capturePoint() == 0 || !waits(packet)) {
      next.accept(packet);
    }
  }

  private boolean waits(Packet packet) {
    Endpoints ends = packet.endpoints();
    long contents = contents(packet);
    long destination =
        mix(ends.destinationPort(), ends.data(), ends.destination(), ends.addressLength());
    long towards = mix(contents, destination);
    if (!waiting.isEmpty()) {
      settle(packet, towards);
    }
    long print =
        mix(mix(contents, ends.sourcePort()), ends.data(), ends.source(), ends.addressLength());
    int slot = (int) (print >>> (Long.SIZE - SLOT_BITS));
    if (prints[slot] != print
        || destinations[slot] == destination
        || points[slot] == packet.capturePoint()) {
      prints[slot] = print;
      destinations[slot] = destination;
      points[slot] = packet.capturePoint();
      return false;
    }
    key.set(ends, packet.scope());
    if (flows.find(key) != null) {
      return false;
    }
    if (waiting.size() == MAX_WAITING) {
      next.accept(waiting.remove(0).packet);
    }
    waiting.add(new Waiting(packet.copy(), key.copy(), towards, timers.now()));
    timers.ringBy(this, timers.now() + PATIENCE);
    return true;
  }

  /** Releases what waits in this packet's flow, and drops what it is the third sighting of. */
  private void settle(Packet packet, long towards) {
    key.set(packet.endpoints(), packet.scope());
    for (int i = waiting.size() - 1; i >= 0; i--) {
      Waiting earlier = waiting.get(i);
      if (earlier.key.matches(key)) {
        next.accept(waiting.remove(i).packet);
      } else if (earlier.towards == towards
          && earlier.packet.capturePoint() != packet.capturePoint()) {
        waiting.remove(i);
        dropped++;
      }
    }
  }

  /** A fingerprint of what neither NAT nor cutting a packet into segments changes in its start. */
  private static long contents(Packet packet) {
    long id = mix(packet.scope(), packet.endpoints().ipv4Id());
    return packet.kind() == Packet.Kind.TCP
        ? mix(mix(id, packet.tcpSeq()), packet.tcpAck())
        : mix(
            id,
            packet.payloadData(),
            packet.payloadOffset(),
            Math.min(PREFIX, packet.payloadLength()));
  }

  @Override
  protected void ring() {
    while (!waiting.isEmpty() && timers.now() - waiting.get(0).since >= PATIENCE) {
      next.accept(waiting.remove(0).packet);
    }
    if (!waiting.isEmpty()) {
      timers.ringBy(this, waiting.get(0).since + PATIENCE);
    }
  }

  void releaseAll() {
    while (!waiting.isEmpty()) {
      next.accept(waiting.remove(0).packet);
    }
  }

  /** How many packets were only a step between two others. */
  long dropped() {
    return dropped;
  }
}
