package dev.inspect.decoder.packet;

import dev.inspect.decoder.record.FieldVisitor;

/** The headers that a frame opens with, up to its network layer: what tcpdump calls link-level. */
public final class LinkHeaders {
  private LinkHeaders() {}

  private static int count(Packet packet) {
    int count = 0;
    while (count < packet.headers.count() && isLink(packet.headers.get(count).layer)) {
      count++;
    }
    return count;
  }

  private static boolean isLink(Layer layer) {
    return !(layer instanceof Ipv4
        || layer instanceof Ipv6
        || layer instanceof Arp
        || layer instanceof Mpls
        || layer instanceof Pppoe);
  }

  /** How many bytes of the frame they take. */
  @SuppressWarnings("ReferenceEquality") // The same array, not an equal one.
  public static int length(Packet packet) {
    int length = 0;
    for (int i = 0, count = count(packet); i < count; i++) {
      Header header = packet.headers.get(i);
      if (header.data == packet.frame.data()) {
        length = header.at + header.length - packet.frame.offset();
      }
    }
    return length;
  }

  /** Gives their fields, outermost first. */
  public static void describe(Packet packet, FieldVisitor out) {
    for (int i = 0, count = count(packet); i < count; i++) {
      packet.headers.get(i).layer.describe(packet.headers.get(i), out);
    }
  }
}
