package dev.inspect.decoder.packet;

import dev.inspect.capture.Frame;
import dev.inspect.capture.Link;
import java.util.List;

/** Every way in which one datagram, "hi" from port 1234 to 8080, may be wrapped. */
public final class Wrappings {
  private static final String MACS = Literals.MACS;
  private static final String UDP4 = Literals.UDP4;
  private static final String UDP6 = Literals.UDP6;

  /** An 802.11 header after its first two bytes. */
  static final String WLAN = "0000" + MACS + "020000000003 1000";

  static final String SNAP = "aaaa03 000000 0800";
  private static final String OUTER = "45000000 00010000 40%02x0000 c0a80001 c0a80002";

  /** The datagram inside something, and one value of its record that shows what. */
  public record Wrapping(String name, int linkType, String bytes, String pointer, String value) {
    public Frame frame() {
      return Literals.frame(linkType, 0, Literals.hex(bytes));
    }

    @Override
    public String toString() {
      return name;
    }
  }

  private Wrappings() {}

  public static List<Wrapping> all() {
    String inner = MACS + "0800" + UDP4;
    return List.of(
        ethernet("padding", "0800" + UDP4 + "00".repeat(16), "/eth/src", "\"02:00:00:00:00:01\""),
        ethernet(
            "IPv6",
            "86dd" + UDP6,
            "/ip",
            "{\"version\":6,\"ttl\":63,\"traffic_class\":184,\"flow_label\":74565,\"payload_length\":10,\"next_header\":17}"),
        ethernet("VLAN", "8100 a00a 0800" + UDP4, "/vlans", "[10]"),
        ethernet("QinQ", "88a8 0064 8100 000a 86dd" + UDP6, "/vlans", "[100,10]"),
        ethernet("MPLS", "8847 00010040 00011140" + UDP4, "/mpls", "[16,17]"),
        ethernet("pseudowire", "8847 00010140 00000000" + inner, "/mpls", "[16]"),
        ethernet("PPPoE", "8864 1100 002a 0020 0021" + UDP4, "/pppoe/session", "42"),
        ethernet("SNAP", "0026 aaaa03 000000 0800" + UDP4, "/llc/type", "2048"),
        ethernet(
            "IPv4 options",
            "0800 46000022 00010000 40110000 0a000001 0a000002 94040000 04d21f90 000a5f0c 6869",
            "/ip/options/0/name",
            "\"router_alert\""),
        ethernet(
            "extension headers",
            "86dd 60000000 001a0040"
                + Literals.ADDRESSES6
                + "3c00 05020000 0100 1100 010400000000 04d21f90 000a790a 6869",
            "/ip/extensions/1/type",
            "\"destination\""),
        ethernet(
            "atomic fragment",
            "86dd 60000000 00122c40"
                + Literals.ADDRESSES6
                + "11000000 00000007 04d21f90 000a790a 6869",
            "/ip/extensions/0/id",
            "7"),
        ethernet("4in4", "0800" + OUTER.formatted(4) + UDP4, "/tunnels/0/src", "\"192.168.0.1\""),
        ethernet("6in4", "0800" + OUTER.formatted(41) + UDP6, "/ip/version", "6"),
        ethernet(
            "GRE",
            "0800" + OUTER.formatted(47) + "b000 0800 00000000 00000009 00000001" + UDP4,
            "/tunnels/0/key",
            "9"),
        ethernet(
            "GRE tap",
            "0800" + OUTER.formatted(47) + "0000 6558" + inner,
            "/tunnels/0/type",
            "\"gre\""),
        ethernet(
            "VXLAN",
            "0800" + OUTER.formatted(17) + "c00012b5 003c0000 08000000 00002a00" + inner,
            "/tunnels/0/vni",
            "42"),
        ethernet(
            "Geneve",
            "0800" + OUTER.formatted(17) + "c00017c1 00400000 01006558 00000700 01020300" + inner,
            "/tunnels/0/vni",
            "7"),
        udp("VXLAN with reserved bits", 4789, "ffffffff 00002aff" + inner, "/tunnels/0/vni", "42"),
        udp("Geneve with reserved bits", 6081, "003f6558 000007ff" + inner, "/tunnels/0/vni", "7"),
        udp("GRE in UDP", 4754, "2000 0800 00000009" + UDP4, "/tunnels/0/key", "9"),
        udp("GRE with reserved bits", 4754, "03f8 86dd" + UDP6, "/tunnels/0/type", "\"gre\""),
        udp("GTP-U", 2152, "30ff001e 00000005" + UDP4, "/tunnels/0/teid", "5"),
        // Without E, the type of the next extension means nothing.
        udp(
            "GTP-U with a reserved bit",
            2152,
            "3aff0022 00000005 00010085" + UDP4,
            "/tunnels/0/teid",
            "5"),
        udp(
            "GTP-U with extensions",
            2152,
            "34ff0042 00000005 00000085 01100940 02aabbccddeeff00" + UDP6,
            "/tunnels/0/type",
            "\"gtp\""),
        ethernet(
            "pseudowire with reserved bits", "8847 00010140 0fff0000" + inner, "/mpls", "[16]"),
        ethernet(
            "IPv4's reserved flag", "0800" + UDP4.replace("00010000", "00018000"), "/ip/id", "1"),
        ethernet(
            "a fragment header's reserved bits",
            "86dd 60000000 00122c40"
                + Literals.ADDRESSES6
                + "11ff0006 00000007 04d21f90 000a790a 6869",
            "/ip/extensions/0/fragment_offset",
            "0"),
        new Wrapping(
            "inner tag, cooked",
            Link.LINUX_SLL,
            "0000 0001 0006 0200000000010000 8100 0064 0800 000a 0800" + UDP4,
            "/vlans",
            "[100,10]"),
        new Wrapping(
            "inner tag, cooked v2",
            Link.LINUX_SLL2,
            "86dd 0000 00000003 0001 00 06 0200000000010000 600a 86dd" + UDP6,
            "/vlans",
            "[10]"),
        new Wrapping("PKTAP", 258, pktap(1) + inner, "/pktap/iface", "\"en0\""),
        new Wrapping("PKTAP as macOS numbers it", 149, pktap(12) + UDP6, "/process", "\"nc\""),
        new Wrapping(
            "802.11",
            105,
            "0801" + WLAN + SNAP + UDP4,
            "/wlan/transmitter",
            "\"02:00:00:00:00:01\""),
        new Wrapping(
            "802.11 with four addresses, QoS and HT control",
            105,
            "8883" + WLAN + "020000000004 0000 00000000" + SNAP + UDP4,
            "/wlan/subtype",
            "8"),
        new Wrapping(
            "802.11 mesh",
            105,
            "8803" + WLAN + "020000000004 0001 011f00000000 020000000005" + SNAP + UDP4,
            "/wlan/type",
            "\"data\""),
        new Wrapping(
            "A-MSDU of one",
            105,
            "8802" + WLAN + "8000" + MACS + "0026" + SNAP + UDP4,
            "/wlan/retry",
            "false"),
        new Wrapping(
            "radiotap with padding and FCS",
            127,
            "00001f00 2b000080 00000000 00000000 0102030405060708 30 00 8509a000 c4"
                + ("8801" + WLAN + "0000 0000" + SNAP + UDP4 + "aabbccdd"),
            "/radiotap",
            "{\"frequency\":2437,\"signal\":-60}"),
        new Wrapping(
            "cooked",
            Link.LINUX_SLL,
            "0004 0001 0006 0200000000010000 0800" + UDP4,
            "/sll/direction",
            "\"out\""),
        new Wrapping(
            "cooked v2",
            Link.LINUX_SLL2,
            "86dd 0000 00000003 0001 00 06 0200000000010000" + UDP6,
            "/sll/ifindex",
            "3"),
        new Wrapping("macOS loopback", Link.NULL, "1e000000" + UDP6, "/src", "\"fd00::1\""),
        new Wrapping("OpenBSD loopback", Link.LOOP, "00000002" + UDP4, "/src", "\"10.0.0.1\""),
        new Wrapping("HDLC as loopback", Link.NULL, "0f000800" + UDP4, "/src", "\"10.0.0.1\""),
        new Wrapping("raw", Link.RAW, UDP6, "/dst", "\"fd00::2\""),
        new Wrapping(
            "NFLOG",
            Link.NFLOG,
            "02000005 07000a00 6f6b0000 22000900" + UDP4 + "0000",
            "/nflog/prefix",
            "\"ok\""),
        new Wrapping(
            "big-endian NFLOG",
            Link.NFLOG,
            "0a000005 00360009" + UDP6 + "0000",
            "/nflog/group",
            "5"));
  }

  private static String pktap(int linkType) {
    return "6c000000 01000000 %02x000000 656e30".formatted(linkType)
        + "00".repeat(21)
        + "02000000 02000000 00000000 00000000 41010000 6e63"
        + "00".repeat(50);
  }

  private static Wrapping udp(String name, int port, String bytes, String pointer, String value) {
    String header = "c000%04x %04x0000".formatted(port, 8 + Literals.hex(bytes).length);
    return ethernet(name, "0800" + OUTER.formatted(17) + header + bytes, pointer, value);
  }

  private static Wrapping ethernet(String name, String bytes, String pointer, String value) {
    return new Wrapping(name, Link.ETHERNET, MACS + bytes, pointer, value);
  }
}
