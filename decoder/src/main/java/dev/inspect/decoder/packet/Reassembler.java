package dev.inspect.decoder.packet;

import static java.util.Objects.requireNonNull;

import dev.inspect.capture.Summary;
import dev.inspect.decoder.memory.Share;
import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Joins IP fragments, within bounds, by the time of the capture. */
final class Reassembler {
  static final long MAX_BYTES = Share.FRAGMENTS.bytes();

  /** Linux's own limit for IPv4, and RFC 8200's for IPv6. */
  private static final long IPV4_TIMEOUT = 30_000_000_000L;

  private static final long IPV6_TIMEOUT = 60_000_000_000L;

  /**
   * RFC 791 joins by addresses, protocol and id; RFC 8200 leaves out the protocol. Comparable, so
   * that crafted keys with one hash cost a tree's depth. Duplicates are joined apart, for each
   * point, so that every copy of a datagram has its ports and payload.
   */
  private record Id(ByteBuffer bytes) implements Comparable<Id> {
    static Id of(Packet packet, int id, int protocol, int point) {
      Endpoints ends = packet.endpoints();
      ByteBuffer bytes = ByteBuffer.allocate(2 * ends.addressLength + 18);
      bytes.put(ends.data, ends.source, ends.addressLength);
      bytes.put(ends.data, ends.destination, ends.addressLength);
      bytes.putInt(id).putInt(point).putLong(packet.scope).put((byte) packet.tunnels());
      return new Id(bytes.put((byte) (ends.ipVersion == 4 ? protocol : 0)).flip());
    }

    // A record's own equals is made at run time, which takes longer than many runs.
    @Override
    public boolean equals(Object other) {
      return other instanceof Id that && bytes.equals(that.bytes);
    }

    @Override
    public int hashCode() {
      return bytes.hashCode();
    }

    @Override
    public int compareTo(Id other) {
      return bytes.compareTo(other.bytes);
    }
  }

  private final Map<Id, Datagram> waiting = new LinkedHashMap<>();
  private final Set<Long> awaited = new HashSet<>();
  private final CaptureClock clock = new CaptureClock();
  private final DuplicateDetector duplicates = new DuplicateDetector(true);
  private long now;
  private long datagrams;
  long latest;
  private int bytes;
  private long timedOut;
  private long evicted;

  /** Handles the fragment at the cursor. Returns the next layer if it completes its datagram. */
  static @Nullable Layer fragment(Packet packet, int id, int protocol, int offset, boolean more) {
    Cursor in = packet.cursor;
    Endpoints ends = packet.endpoints();
    if (packet.isQuote() && offset == 0) {
      return Layers.forIpProtocol(protocol, packet);
    }
    Datagram whole =
        packet.reassembler == null
            ? null
            : packet.reassembler.add(packet, id, protocol, offset, more);
    if (whole != null) {
      packet.notes |= whole.open(in);
      packet.fragments = whole.fragments;
      return Layers.forIpProtocol(whole.protocol, packet);
    }
    ends.protocol = protocol;
    // Filters may go by the ports in a first fragment, though its record does not show them.
    if (offset == 0
        && (protocol == Endpoints.UDP || protocol == Endpoints.TCP)
        && in.remaining() >= 4) {
      ends.ports(in.data, in.at);
    }
    packet.kind = Packet.Kind.FRAGMENT;
    return Layers.named("fragment", packet);
  }

  private @Nullable Datagram add(Packet packet, int id, int protocol, int offset, boolean more) {
    packet.duplicate = packet.duplicate || duplicates.testFragment(packet, id, offset);
    Id key = Id.of(packet, id, protocol, packet.duplicate ? CapturePoint.of(packet) : 0);
    Datagram datagram = waiting.get(key);
    if (datagram != null && now - datagram.deadline > 0) {
      timedOut += datagram.weight();
      release(waiting.remove(key));
      datagram = null;
    }
    if (datagram == null) {
      long timeout = packet.endpoints().ipVersion == 4 ? IPV4_TIMEOUT : IPV6_TIMEOUT;
      datagram = new Datagram(++datagrams, now + timeout, packet.duplicate);
      waiting.put(key, datagram);
      awaited.add(datagram.number);
    } else {
      bytes -= datagram.size();
    }
    if (offset == 0) {
      datagram.protocol = protocol;
    }
    // A fragment inside a fragmented tunnel packet stays with the outer one, which holds its
    // frames.
    if (packet.datagram == 0) {
      packet.datagram = datagram.number;
    }
    latest = datagram.number;
    packet.notes |= datagram.add(packet.cursor, offset, more);
    bytes += datagram.size();
    if (datagram.complete()) {
      release(waiting.remove(key));
      return datagram;
    }
    for (Iterator<Datagram> oldest = waiting.values().iterator(); bytes > MAX_BYTES; ) {
      Datagram given = oldest.next();
      evicted += given.weight();
      release(given);
      oldest.remove();
    }
    return null;
  }

  private void release(@Nullable Datagram datagram) {
    bytes -= requireNonNull(datagram).size();
    awaited.remove(datagram.number);
  }

  void advance(long time) {
    now = clock.advance(time);
    while (bytes > 0) {
      Iterator<Datagram> oldest = waiting.values().iterator();
      Datagram datagram = oldest.next();
      if (now - datagram.deadline <= 0) {
        return;
      }
      timedOut += datagram.weight();
      release(datagram);
      oldest.remove();
    }
  }

  boolean awaits(long datagram) {
    return awaited.contains(datagram);
  }

  void summarize(Summary summary) {
    long incomplete = timedOut;
    for (Datagram datagram : waiting.values()) {
      incomplete += datagram.weight();
    }
    summary.count(incomplete, "fragmented datagram(s) never completed");
    summary.count(evicted, "fragmented datagram(s) given up at the memory limit");
  }
}
