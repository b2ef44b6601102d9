package dev.inspect.decoder.packet;

import dev.inspect.capture.Frame;
import dev.inspect.capture.Link;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;

/** Shows IP packets on the interfaces of a host, a tenth of a millisecond apart. */
public final class Crossings {
  public static final int LOOPBACK = 1;

  private final int linkType;
  private final Map<Integer, Link> links = new HashMap<>();
  private final PacketDecoder decoder = new PacketDecoder();
  private long time;

  /** For "any" in either version, or for Ethernet with a nameless link for each interface. */
  public Crossings(int linkType) {
    this.linkType = linkType;
  }

  public static InetSocketAddress end(String address, int port) {
    return new InetSocketAddress(address, port);
  }

  public void pause(long millis) {
    time += millis * 1_000_000;
  }

  public Packet in(int iface, byte[] ip) {
    return show(iface, 0, ip);
  }

  public Packet out(int iface, byte[] ip) {
    return show(iface, 4, ip);
  }

  /** Gives an IPv4 packet an id, and leaves an IPv6 packet as it is. */
  public static byte[] numbered(int id, byte[] ip) {
    if (ip[0] >> 4 == 4) {
      ByteBuffer.wrap(ip).putShort(4, (short) id).putShort(10, (short) 0);
    }
    return ip;
  }

  private Packet show(int iface, int direction, byte[] ip) {
    String type = ip[0] >> 4 == 6 ? "86dd" : "0800";
    String hardware = iface == LOOPBACK ? "0304" : "0001";
    String mac = "02000000000" + direction;
    String header =
        switch (linkType) {
          case Link.LINUX_SLL -> "%04x %s 0006 %s0000 %s".formatted(direction, hardware, mac, type);
          case Link.LINUX_SLL2 ->
              "%s 0000 %08x %s %02x06 %s0000".formatted(type, iface, hardware, direction, mac);
          default -> "020000000009" + mac + type;
        };
    byte[] bytes = Literals.hex(header + HexFormat.of().formatHex(ip));
    Link link =
        links.computeIfAbsent(
            linkType == Link.ETHERNET ? iface : 0, key -> new Link(linkType, null));
    time += 100_000;
    Frame frame = new Frame();
    frame.set(link, time, bytes, 0, bytes.length, bytes.length);
    Packet packet = new Packet();
    decoder.decode(frame, packet);
    return packet;
  }
}
