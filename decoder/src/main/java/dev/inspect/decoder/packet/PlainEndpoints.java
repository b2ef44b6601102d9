package dev.inspect.decoder.packet;

import dev.inspect.capture.Frame;
import dev.inspect.capture.Link;
import dev.inspect.capture.Wire;

/**
 * Finds the addresses and ports of the commonest frames without decoding them: Ethernet, then IP
 * with no options, then TCP or UDP, and no fragment or tunnel. A filter can so turn most frames
 * away.
 */
public final class PlainEndpoints {
  private static final int IPV4_START = 0x45;
  private static final int PORTS = 4;

  private PlainEndpoints() {}

  /**
   * Sets the packet's endpoints and nothing else, or returns false. Decoding would find the same,
   * or in a damaged frame fewer.
   */
  public static boolean read(Frame frame, Packet packet) {
    if (frame.link().type() != Link.ETHERNET
        || frame.captured() < Ethernet.HEADER + Ipv4.HEADER + PORTS) {
      return false;
    }
    packet.clear();
    Endpoints ends = packet.endpoints();
    byte[] data = frame.data();
    int ip = frame.offset() + Ethernet.HEADER;
    int type = Wire.u16(data, frame.offset() + Ethernet.TYPE);
    if (type == Layers.IPV4
        && data[ip] == IPV4_START
        && (Wire.u16(data, ip + Ipv4.FRAGMENT) & (Ipv4.MF | Ipv4.OFFSET)) == 0) {
      ends.addresses(data, ip + Ipv4.SOURCE, ip + Ipv4.DESTINATION, 4);
      ends.ipVersion = 4;
      ends.protocol = data[ip + Ipv4.PROTOCOL];
      ends.ports(data, ip + Ipv4.HEADER);
    } else if (type == Layers.IPV6 && frame.captured() >= Ethernet.HEADER + Ipv6.HEADER + PORTS) {
      ends.addresses(data, ip + Ipv6.SOURCE, ip + Ipv6.DESTINATION, 16);
      ends.ipVersion = 6;
      ends.protocol = data[ip + Ipv6.NEXT_HEADER];
      ends.ports(data, ip + Ipv6.HEADER);
    }
    return ends.protocol == Endpoints.TCP
        || (ends.protocol == Endpoints.UDP && Layers.forUdpPort(ends.destinationPort) == null);
  }
}
