package dev.inspect.decoder.flow;

import static dev.inspect.decoder.packet.Fingerprint.mix;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.packet.Endpoints;
import dev.inspect.decoder.packet.Packet;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Joins the two directions of a flow that this host redirects to itself. Loopback shows a packet
 * once, after the output hook, so requests have the address after NAT and replies the one before.
 *
 * <p>A reply must prove itself: by TCP's numbers, by a DNS id and question, or by quoting the
 * request. On other interfaces both directions agree, and a reply from elsewhere is a fault.
 */
final class NatTable {
  private static final int SLOT_BITS = 12;

  /** How far a peer's sequence number may lie from what was last acknowledged. */
  private static final int NEAR = 1 << 24;

  private static final int DNS_HEADER = 12;
  private static final int DNS_RESPONSE = 0x80;

  /** How much of a datagram an ICMP error must quote. Linux quotes hundreds of bytes. */
  private static final int QUOTED = 32;

  /** An unanswered packet: its flow, and a fingerprint of what an answer would repeat. */
  private static final class Request {
    @Nullable Flow flow;
    long print;
    boolean fromLower;
    boolean syn;
    int ack;
  }

  private final @Nullable Request[] requests = new Request[1 << SLOT_BITS];
  private final long[] random = new SplittableRandom().longs(FlowKey.WORDS).toArray();

  /** By the hash of the translated key. Of two that collide, the later stays. */
  private final Map<Integer, Flow> joined = new HashMap<>();

  /** Notes a packet of a flow whose other side has sent nothing. */
  void unanswered(Flow flow, boolean fromLower, Packet packet) {
    if (!packet.onLoopback()) {
      return;
    }
    if (flow.tcp()) {
      int flags = packet.tcpFlags();
      int start = packet.tcpSeq() + ((flags & Packet.SYN) == 0 ? 0 : 1);
      int length = packet.payloadLength() + packet.payloadMissing() + (flags & Packet.FIN);
      note(mix(0, start), flow, fromLower, packet);
      note(mix(0, start + length), flow, fromLower, packet);
      return;
    }
    note(quotable(packet), flow, fromLower, packet);
    long question = question(packet, false);
    if (question != 0) {
      note(question, flow, fromLower, packet);
    }
  }

  private void note(long print, Flow flow, boolean fromLower, Packet packet) {
    Request request = requests[slot(print)];
    if (request == null) {
      request = new Request();
      requests[slot(print)] = request;
    }
    request.flow = flow;
    request.print = print;
    request.fromLower = fromLower;
    request.syn = flow.tcp() && (packet.tcpFlags() & Packet.ACK) == 0;
    request.ack = flow.tcp() ? packet.tcpAck() : 0;
  }

  /**
   * Returns the flow of a packet whose key has none of its own. It has a {@link Translation}.
   *
   * @param lower which end of the key sent the packet; for an ICMP error, the quoted one
   */
  @Nullable Flow find(Packet packet, FlowKey key, boolean lower) {
    if (!packet.onLoopback()) {
      return null;
    }
    // An error goes to the sender of what it quotes, as a reply would.
    boolean replier = lower == (packet.quoted() == null);
    Request request = answered(packet, key);
    Flow flow = request == null ? null : request.flow;
    if (request != null && flow != null) {
      flow.translation = new Translation(key.copy(), replier, !request.fromLower);
      joined.put(key.hash(random), flow);
      return flow;
    }
    flow = joined.isEmpty() ? null : joined.get(key.hash(random));
    Translation known = flow == null ? null : flow.translation;
    return known != null
            && known.key().matches(key)
            && (known.senderIsLower() == lower || packet.quoted() != null)
        ? flow
        : null;
  }

  void forget(Flow flow) {
    if (flow.translation != null) {
      joined.remove(flow.translation.key().hash(random), flow);
    }
  }

  private @Nullable Request answered(Packet reply, FlowKey key) {
    Packet quoted = reply.quoted();
    boolean tcp = reply.kind() == Packet.Kind.TCP;
    if (tcp
        ? (reply.tcpFlags() & Packet.ACK) == 0
        : quoted != null && quoted.kind() != Packet.Kind.UDP) {
      return null;
    }
    long print =
        tcp ? mix(0, reply.tcpAck()) : quoted != null ? quotable(quoted) : question(reply, true);
    Request request = requests[slot(print)];
    Flow flow = request == null || request.print != print ? null : request.flow;
    if (request == null
        || flow == null
        || flow.ending() != null
        || flow.translation != null
        || !flow.key.isLike(key)
        || flow.packets(flow.side(!request.fromLower)) > 0) {
      return null;
    }
    Endpoints ends = reply.endpoints();
    boolean fromAskedPort = ends.sourcePort() == flow.key.port(!request.fromLower);
    if (!tcp) {
      return quoted != null || !fromAskedPort || !isDefaultSource(ends) ? request : null;
    }
    boolean toSendersPort = ends.destinationPort() == flow.key.port(request.fromLower);
    int lead = reply.tcpSeq() - request.ack;
    boolean fits =
        request.syn
            ? toSendersPort && (reply.tcpFlags() & (Packet.SYN | Packet.RST)) != 0
            : (toSendersPort || fromAskedPort) && lead > -NEAR && lead < NEAR;
    return fits ? request : null;
  }

  /**
   * Whether a server that is bound to every address would have answered from here with no NAT. Its
   * client discards such a reply.
   */
  private static boolean isDefaultSource(Endpoints ends) {
    byte[] data = ends.data();
    int size = ends.addressLength();
    return Arrays.equals(
            data,
            ends.source(),
            ends.source() + size,
            data,
            ends.destination(),
            ends.destination() + size)
        || (size == 4 && Wire.i32(data, ends.source()) == 0x7f00_0001);
  }

  /** A fingerprint of what a redirect leaves unchanged in a datagram. */
  private static long quotable(Packet packet) {
    Endpoints ends = packet.endpoints();
    long length = (long) packet.payloadLength() + packet.payloadMissing();
    long header = (length << 32) | ((long) ends.sourcePort() << 16) | ends.ipv4Id();
    return mix(
        mix(1, header),
        packet.payloadData(),
        packet.payloadOffset(),
        Math.min(QUOTED, packet.payloadLength()));
  }

  /** A fingerprint of a DNS message's id, its one question and the client's port; or 0. */
  private static long question(Packet packet, boolean response) {
    byte[] data = packet.payloadData();
    int start = packet.payloadOffset();
    int end = start + packet.payloadLength();
    int at = start + DNS_HEADER;
    if (at >= end
        || ((data[start + 2] & DNS_RESPONSE) != 0) != response
        || Wire.u16(data, start + 4) != 1) {
      return 0;
    }
    while (at < end && data[at] > 0 && data[at] < 64) {
      at += 1 + data[at];
    }
    // The name's end, its type and its class.
    if (at + 5 > end || data[at] != 0) {
      return 0;
    }
    Endpoints ends = packet.endpoints();
    long client = response ? ends.destinationPort() : ends.sourcePort();
    long id = mix(2, (client << 16) | Wire.u16(data, start));
    return mix(id, data, start + DNS_HEADER, at + 5 - start - DNS_HEADER);
  }

  private static int slot(long print) {
    return (int) (print >>> (Long.SIZE - SLOT_BITS));
  }
}
