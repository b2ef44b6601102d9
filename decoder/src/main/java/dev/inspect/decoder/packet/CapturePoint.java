package dev.inspect.decoder.packet;

import dev.inspect.capture.Link;

/** Where a packet was seen: an interface and a direction, as far as its frame tells them. */
final class CapturePoint {
  private CapturePoint() {}

  /** Whether frames with this packet's link header come from several points. */
  static boolean varies(Packet packet) {
    Layer link = packet.headers.get(0).layer;
    return link instanceof Cooked
        || link instanceof Wlan
        || link == Radiotap.LAYER
        || link == Pktap.LAYER;
  }

  /** A number for the point, never 0. */
  static int of(Packet packet) {
    Header link = packet.headers.get(0);
    Header radio = radio(packet);
    long point;
    if (link.layer instanceof Cooked cooked) {
      point = cooked.point(link);
    } else if (link.layer == Pktap.LAYER) {
      point =
          Fingerprint.mix(
              Pktap.outgoing(link) ? 1 : 2, link.data, link.at + Pktap.NAME, Pktap.NAME_SIZE);
    } else if (radio.layer instanceof Wlan) {
      point = Fingerprint.mix(0, radio.data, radio.at + Wlan.TRANSMITTER, Ethernet.ADDRESS);
    } else {
      Link source = packet.frame.link();
      String name = source.name();
      point = Fingerprint.mix(1, name == null ? System.identityHashCode(source) : name.hashCode());
    }
    return (int) (point >>> Integer.SIZE) | 1;
  }

  /** A hash of what a bridge and its port both show of a frame's link header, or 0. */
  static long arrival(Packet packet) {
    Header link = packet.headers.get(0);
    if (link.layer instanceof Cooked cooked) {
      return cooked.arrival(link);
    }
    return link.layer == Ethernet.LAYER
        ? Fingerprint.mix(1, link.data, link.at, 2 * Ethernet.ADDRESS)
        : 0;
  }

  /** Whether two interfaces may share the point: the first cooked header does not name them. */
  static boolean shared(Packet packet) {
    return packet.headers.get(0).layer == Cooked.V1 && !packet.onLoopback();
  }

  /** Whether a radio says that it has sent this frame before. */
  static boolean retried(Packet packet) {
    Header radio = radio(packet);
    return radio.layer instanceof Wlan && Wlan.retry(radio);
  }

  private static Header radio(Packet packet) {
    return packet.headers.get(packet.headers.get(0).layer == Radiotap.LAYER ? 1 : 0);
  }
}
