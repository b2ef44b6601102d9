package dev.inspect.decoder.packet;

import dev.inspect.capture.Frame;
import dev.inspect.capture.Link;
import java.util.List;

/** Every way in which one datagram, "hi" from port 1234 to 8080, may be wrapped. */
public final class Wrappings {
  private static final String MACS = Literals.MACS;
  private static final String UDP4 = Literals.UDP4;
  private static final String UDP6 = Literals.UDP6;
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

  private static Wrapping ethernet(String name, String bytes, String pointer, String value) {
    return new Wrapping(name, Link.ETHERNET, MACS + bytes, pointer, value);
  }
}
