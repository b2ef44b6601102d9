package dev.inspect.decoder.packet;

import dev.inspect.capture.Link;
import org.jspecify.annotations.Nullable;

/**
 * Recognises a packet that a capture shows again because it has crossed another interface: a bridge
 * and its port, or a router's way in and way out.
 *
 * <p>A packet belongs to the {@link CapturePoint} that showed it first. There its like is a resend,
 * and anywhere else a duplicate. Offloads cut and merge packets between two points, so the bytes of
 * TCP and of IP fragments are matched by their positions.
 */
public final class DuplicateDetector {
  /** A second interface shows only after the first, so this many packets are noted in case. */
  static final int TRIAL = 4096;

  /** How soon a duplicate follows where nothing else tells it from a resend. */
  private static final long AT_ONCE = 10_000_000;

  /** By how many bytes the first of a batch of UDP datagrams is known. */
  private static final int PREFIX = 32;

  // These keep apart the kinds of entry that one packet makes.
  private static final long FRAGMENTS = 1L << 32;
  private static final long BATCH_START = 2L << 32;
  private static final long BATCH_REST = 3L << 32;

  /** What is known of each shared point, as bits; points with equal low bits share the byte. */
  private final byte[] habits = new byte[1024];

  /** Its latest packet has not come twice, so far. */
  private static final int LATEST_SINGLE = 1;

  /** The one before that never did. */
  private static final int EARLIER_SINGLE = 2;

  private final boolean scoped;
  private @Nullable Sightings sightings;
  private @Nullable Link firstLink;
  private boolean severalLinks;
  private int trial = TRIAL;

  // Of the packet in hand.
  private int point;
  private long time;

  /**
   * Makes a detector for the packets of one source.
   *
   * @param scoped whether packets of different VLANs or virtual networks are always different
   */
  public DuplicateDetector(boolean scoped) {
    this.scoped = scoped;
  }

  /** Says that no second link will come, which spares a short run the cost of the trial. */
  public void expectSingleLink() {
    trial = 0;
  }

  /** Says that a second link has come, before the packets that it is shown. */
  public void expectSeveralLinks() {
    severalLinks = true;
  }

  /** Whether a second link has come. */
  public boolean severalLinks() {
    return severalLinks;
  }

  /** Whether it keeps notes of packets like this one, so that they bear on those that follow. */
  public boolean remembers(Packet packet) {
    return trial > 0 || severalLinks || CapturePoint.varies(packet);
  }

  /** Notes a packet, and sets its {@link Packet#duplicate}, which it returns. */
  public boolean mark(Packet packet) {
    if (!packet.duplicate) {
      packet.duplicate = test(packet);
    }
    return packet.duplicate;
  }

  /** Notes a packet, and says whether this detector has had it before. */
  public boolean test(Packet packet) {
    Sightings seen = open(packet);
    if (seen == null || packet.kind == Packet.Kind.FRAGMENT) {
      return false;
    }
    long flow = Fingerprint.endpoints(scoped ? packet.scope : 0, packet.endpoints());
    boolean stream =
        packet.kind == Packet.Kind.TCP
            && length(packet) > 0
            && (packet.tcpFlags() & (Packet.SYN | Packet.RST)) == 0;
    return stream ? testBytes(seen, flow, packet) : testWhole(seen, flow, packet);
  }

  private boolean testBytes(Sightings seen, long flow, Packet packet) {
    long burst = Fingerprint.burst(flow, packet);
    int start = packet.tcpSeq();
    int length = length(packet) + (packet.tcpFlags() & Packet.FIN);
    int entry = seen.find(burst, start, length, time);
    if (entry == Sightings.NONE) {
      long numbers =
          Fingerprint.mix(Fingerprint.mix(start, packet.tcpAck()), packet.endpoints().ipv4Id());
      if (redirected(seen, numbers, packet)) {
        return true;
      }
    }
    if (repeats(seen, entry, length, false, packet)) {
      return true;
    }
    seen.extend(burst, start, length, point, time);
    return false;
  }

  private boolean testWhole(Sightings seen, long flow, Packet packet) {
    long contents = Fingerprint.contents(packet);
    long print = Fingerprint.mix(flow, contents);
    int entry = seen.find(print, 0, 1, time);
    if (entry == Sightings.NONE
        && (redirected(seen, contents, packet)
            || (packet.kind == Packet.Kind.UDP && inBatch(seen, flow, packet)))) {
      return true;
    }
    if (repeats(seen, entry, 1, packet.endpoints().ipv4Id() != 0, packet)) {
      return true;
    }
    seen.add(print, 0, 1, point, time);
    return false;
  }

  private static int length(Packet packet) {
    return Math.min(packet.payloadLength() + packet.payloadMissing(), 1 << 29);
  }

  /**
   * Whether a frame has just come in by a port with another destination. With br_netfilter, NAT
   * happens between the port and the bridge, and no packet the other way shows this halfway pair of
   * addresses. It is not noted, so it counts where it leaves the host, if it leaves like this.
   */
  private boolean redirected(Sightings seen, long contents, Packet packet) {
    long arrival = CapturePoint.arrival(packet);
    if (arrival == 0 || packet.endpoints().sourcePort == Endpoints.NO_PORT) {
      return false;
    }
    long print =
        Fingerprint.source(Fingerprint.mix(arrival + packet.scope, contents), packet.endpoints());
    int entry = seen.find(print, 0, 1, time);
    if (entry != Sightings.NONE
        && seen.within(entry, time, AT_ONCE)
        && elsewhere(seen, entry, packet)) {
      return true;
    }
    seen.add(print, 0, 1, point, time);
    return false;
  }

  /** Whether an entry that goes by the IP id, if there is one, is from another interface. */
  private boolean elsewhere(Sightings seen, int entry, Packet packet) {
    return seen.point(entry) != point
        || (packet.endpoints().ipv4Id() != 0 && CapturePoint.shared(packet));
  }

  /** As {@link #test}, for the fragment at the cursor. */
  boolean testFragment(Packet packet, int id, int offset) {
    Sightings seen = open(packet);
    if (seen == null) {
      return false;
    }
    Endpoints ends = packet.endpoints();
    long datagram = FRAGMENTS | Integer.toUnsignedLong(id);
    long print = Fingerprint.addresses(Fingerprint.mix(packet.scope, datagram), ends);
    int length = length(packet);
    if (repeats(seen, seen.find(print, offset, length, time), length, true, packet)) {
      return true;
    }
    seen.extend(print, offset, length, point, time);
    return false;
  }

  /** Takes a packet in hand. Returns null if its source has shown one ordinary interface only. */
  @SuppressWarnings("ReferenceEquality") // A source makes one link for each interface.
  private @Nullable Sightings open(Packet packet) {
    Link link = packet.frame.link();
    if (link != firstLink) {
      severalLinks |= firstLink != null;
      firstLink = link;
    }
    if (trial > 0) {
      trial--;
    } else if (!severalLinks && !CapturePoint.varies(packet)) {
      return null;
    }
    if (packet.endpoints().addressLength == 0 || packet.headers.count() == 0) {
      return null;
    }
    point = CapturePoint.of(packet);
    packet.capturePoint = point;
    time = packet.frame.time();
    if (sightings == null) {
      sightings = new Sightings();
    }
    return sightings;
  }

  /**
   * Judges the packet in hand by the entry that covers it, if any does.
   *
   * @param numbered whether the entry goes by an IP id, which a resend would not have kept
   */
  private boolean repeats(Sightings seen, int entry, int length, boolean numbered, Packet packet) {
    boolean known = entry != Sightings.NONE;
    if (known && (seen.point(entry) != point || CapturePoint.retried(packet))) {
      return true;
    }
    if (!CapturePoint.shared(packet)) {
      return false;
    }
    // Behind a shared point either every packet comes twice, or none does.
    int slot = (point >>> 1) & (habits.length - 1);
    if (!known || !seen.within(entry, time, AT_ONCE)) {
      habits[slot] =
          (byte) (LATEST_SINGLE | ((habits[slot] & LATEST_SINGLE) == 0 ? 0 : EARLIER_SINGLE));
      return false;
    }
    habits[slot] = (byte) (habits[slot] & EARLIER_SINGLE);
    return numbered || (habits[slot] == 0 && seen.claim(entry, length));
  }

  /**
   * Whether a datagram was cut from a batch that was seen whole (UDP_SEGMENT), or is a batch merged
   * from datagrams that were seen. A batch and its first datagram start alike and share an IP id.
   */
  private boolean inBatch(Sightings seen, long flow, Packet packet) {
    int length = length(packet);
    long rest = Fingerprint.mix(flow, BATCH_REST | Integer.toUnsignedLong(point));
    int id = packet.endpoints().ipv4Id();
    long start = 0;
    if (packet.payloadLength() >= PREFIX) {
      start =
          Fingerprint.mix(
              Fingerprint.mix(flow, BATCH_START | id),
              packet.payloadData(),
              packet.payloadOffset(),
              PREFIX);
      int first = seen.find(start, 0, 0, time);
      if (first != Sightings.NONE
          && seen.length(first) != length
          && elsewhere(seen, first, packet)) {
        seen.add(rest, 0, Math.max(0, seen.length(first) - length), point, time);
        return true;
      }
    }
    int remainder = seen.find(rest, 0, 0, time);
    if (remainder != Sightings.NONE && length > 0 && seen.claim(remainder, length)) {
      return true;
    }
    if (start != 0) {
      seen.add(start, 0, length, point, time);
    }
    return false;
  }
}
