package dev.inspect.decoder.packet;

import dev.inspect.capture.Link;
import dev.inspect.decoder.record.Field;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Which layer follows which: the one place where a protocol is registered. Where there is none, the
 * packet is named by the protocol's number and the rest is its payload.
 */
final class Layers {
  static final int IPV4 = 0x0800;
  static final int IPV6 = 0x86dd;
  static final int ARP = 0x0806;

  private Layers() {}

  /** The objects in which headers give their fields. */
  static List<Field> fields() {
    return List.of(
        Ethernet.FIELD,
        Cooked.FIELD,
        Nflog.FIELD,
        Pktap.FIELD,
        Radiotap.FIELD,
        Wlan.FIELD,
        Llc.FIELD,
        Pppoe.FIELD,
        Arp.FIELD,
        IpFields.IP,
        Tcp.FIELD,
        Icmp.FIELD);
  }

  static @Nullable Layer forLink(int type, Packet packet) {
    return switch (type) {
      case Link.ETHERNET -> Ethernet.LAYER;
      case Link.LINUX_SLL -> Cooked.V1;
      case Link.LINUX_SLL2 -> Cooked.V2;
      case Link.NULL, Link.LOOP -> Loopback.LAYER;
      // Files older than the LINKTYPE numbers hold their system's own for raw IP: 12 or 14.
      case Link.RAW, Link.IPV4, Link.IPV6, 12, 14 -> forIpVersion(packet);
      case Link.NFLOG -> Nflog.LAYER;
      case Link.PPP, 50 -> Ppp.LAYER;
      case 104 -> CiscoHdlc.LAYER;
      case 51 -> Pppoe.SESSION;
      case 105 -> Wlan.LAYER;
      case 127 -> Radiotap.LAYER;
      case 149 -> Pktap.fits(packet.cursor) ? Pktap.LAYER : named("link-149", packet);
      case 258 -> Pktap.LAYER;
      default -> named("link-" + type, packet);
    };
  }

  static @Nullable Layer forEtherType(int type, Packet packet) {
    return switch (type) {
      case IPV4 -> Ipv4.LAYER;
      case IPV6 -> Ipv6.LAYER;
      case ARP, 0x8035 -> Arp.LAYER;
      case 0x6558 -> Ethernet.LAYER;
      case 0x8100, 0x88a8, 0x9100 -> Vlan.LAYER;
      case 0x8847, 0x8848 -> Mpls.LAYER;
      case 0x880b -> Ppp.LAYER;
      case 0x8863 -> Pppoe.DISCOVERY;
      case 0x8864 -> Pppoe.SESSION;
      default -> named(hexName("ether", type), packet);
    };
  }

  /** After an Ethernet or VLAN header, where a small type is the length of an 802.3 frame. */
  static @Nullable Layer forTypeOrLength(int type, Packet packet) {
    if (type > 1500) {
      return forEtherType(type, packet);
    }
    packet.cursor.limit(type);
    return Llc.LAYER;
  }

  /** Where nothing but the first four bits says which IP follows. */
  static Layer forIpVersion(Packet packet) {
    Cursor in = packet.cursor;
    return in.remaining() > 0 && in.u8(0) >> 4 == 6 ? Ipv6.LAYER : Ipv4.LAYER;
  }

  static @Nullable Layer forIpProtocol(int protocol, Packet packet) {
    Endpoints ends = packet.endpoints();
    ends.protocol = protocol;
    Layer extension = ends.ipVersion == 6 || protocol == 51 ? IpExtension.of(protocol) : null;
    if (extension != null) {
      return extension;
    }
    return switch (protocol) {
      case Endpoints.UDP -> Udp.LAYER;
      case Endpoints.TCP -> Tcp.LAYER;
      case 1 -> Icmp.V4;
      case 58 -> Icmp.V6;
      case 4 -> packet.enterTunnel("ipip", -1, Ipv4.LAYER);
      case 41 -> packet.enterTunnel("ipip", -1, Ipv6.LAYER);
      case 47 -> Gre.LAYER;
      case 2 -> named("igmp", packet);
      case 50 -> named("esp", packet);
      case 89 -> named("ospf", packet);
      case 132 -> named("sctp", packet);
      default -> named("ip-" + protocol, packet);
    };
  }

  static @Nullable UdpTunnel forUdpPort(int port) {
    return switch (port) {
      // Linux's default is older than the assigned port.
      case 4789, 8472 -> Vxlan.LAYER;
      case 2152 -> Gtp.LAYER;
      case 4754 -> Gre.LAYER;
      case 6081 -> Geneve.LAYER;
      default -> null;
    };
  }

  static @Nullable Layer named(String proto, Packet packet) {
    packet.proto = proto;
    return null;
  }

  static String hexName(String prefix, int number) {
    return prefix + "-0x" + HexFormat.of().toHexDigits((short) number);
  }
}
