package dev.inspect.decoder.echo;

import static dev.inspect.capture.Wire.i64;
import static dev.inspect.capture.Wire.u8;

import dev.inspect.decoder.packet.DuplicateDetector;
import dev.inspect.decoder.packet.Endpoints;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.select.Ports;
import org.jspecify.annotations.Nullable;

/** Decides whether a datagram may be answered without making a reflector or a loop. */
final class EchoRules {
  /** Services that answer whatever they are sent, or whose answers amplify; and port 0. */
  private static final Ports SERVICES =
      Ports.parse("0,7,11,13,17,19,37,53,69,111,123,137,161,389,1900,5353,11211");

  private final Ports watched;

  /** Its own, which gets only what could be answered: a packet's first sighting may not be. */
  private final DuplicateDetector duplicates = new DuplicateDetector(false);

  private final RateLimit rate;

  EchoRules(Ports watched, long perSecond) {
    this.watched = watched;
    rate = new RateLimit(perSecond);
  }

  /** Whether a packet is sent to a watched port. Our own replies never are. */
  boolean isRequest(Packet packet) {
    Endpoints ends = packet.endpoints();
    return ends.protocol() == Endpoints.UDP
        && packet.kind() != Packet.Kind.FRAGMENT
        && watched.contains(ends.destinationPort());
  }

  /** Returns why a request gets no reply, or null if it gets one. */
  @Nullable Skip judge(Packet packet, boolean local) {
    Endpoints ends = packet.endpoints();
    if (packet.tunnels() > 0) {
      return Skip.TUNNELLED;
    }
    if (packet.kind() != Packet.Kind.UDP || packet.payloadMissing() > 0) {
      return Skip.TRUNCATED;
    }
    if (packet.hasNotes() || packet.hasBadChecksum() || packet.payloadLength() > 0xffff) {
      return Skip.CORRUPT;
    }
    if (local && packet.forOtherHost()) {
      return Skip.OTHER_HOST;
    }
    if (!packet.linkUnicast()
        || !isUnicast(ends, ends.source())
        || !isUnicast(ends, ends.destination())) {
      return Skip.NOT_UNICAST;
    }
    if (!local) {
      return Skip.NOT_LOCAL;
    }
    if (watched.contains(ends.sourcePort())) {
      return Skip.WATCHED_SOURCE;
    }
    if (SERVICES.contains(ends.sourcePort())) {
      return Skip.SERVICE_SOURCE;
    }
    // The kernel drops these from other links, and a reply would reach a service on loopback.
    if ((isLoopback(ends, ends.source()) || isLoopback(ends, ends.destination()))
        && !"lo".equals(packet.frame().link().name())) {
      return Skip.FORGED;
    }
    if (duplicates.test(packet)) {
      return Skip.DUPLICATE;
    }
    return rate.allows(packet.frame().time()) ? null : Skip.RATE;
  }

  /** Whether a further datagram of a request that was allowed may be answered too. */
  boolean allowsMore(Packet packet) {
    return rate.allows(packet.frame().time());
  }

  private static boolean isUnicast(Endpoints ends, int at) {
    byte[] data = ends.data();
    if (ends.addressLength() == 4) {
      return u8(data, at) != 0 && u8(data, at) < 224;
    }
    // Below ::1:0:0:0 lie the unspecified address and the mapped IPv4 ones.
    return u8(data, at) != 0xff && (i64(data, at) != 0 || isLoopback(ends, at));
  }

  private static boolean isLoopback(Endpoints ends, int at) {
    byte[] data = ends.data();
    return ends.addressLength() == 4
        ? data[at] == 127
        : i64(data, at) == 0 && i64(data, at + 8) == 1;
  }
}
