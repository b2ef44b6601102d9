package dev.inspect.decoder.lookup;

import static dev.inspect.decoder.lookup.ValueType.BYTES;
import static dev.inspect.decoder.lookup.ValueType.DURATION;
import static dev.inspect.decoder.lookup.ValueType.FLAG;
import static dev.inspect.decoder.lookup.ValueType.IPV4;
import static dev.inspect.decoder.lookup.ValueType.IPV6;
import static dev.inspect.decoder.lookup.ValueType.MAC;
import static dev.inspect.decoder.lookup.ValueType.NUMBER;
import static dev.inspect.decoder.lookup.ValueType.TEXT;
import static dev.inspect.decoder.lookup.ValueType.TIME;

import dev.inspect.decoder.lookup.HeaderName.Rule;
import dev.inspect.decoder.packet.HeaderSpans.SpanType;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Wireshark's names for the fields of packets. A test compares every one with tshark. */
public final class HeaderNames {
  private static final Map<String, HeaderName> TABLE = new HeaderNames().fill();

  private final Map<String, HeaderName> table = new LinkedHashMap<>();
  private String prefix = "";
  private SpanType header = SpanType.OTHER;

  private HeaderNames() {}

  public static Set<String> names() {
    return Collections.unmodifiableSet(TABLE.keySet());
  }

  static @Nullable Accessor find(String name, FieldScope scope) {
    HeaderName found = TABLE.get(name);
    return found == null ? null : new HeaderAccessor(found, scope);
  }

  private Map<String, HeaderName> fill() {
    frame();
    links();
    arp();
    ip();
    ipv6();
    icmp();
    udp();
    tcp();
    return table;
  }

  private void frame() {
    protocol("frame", SpanType.FRAME);
    computed("number", NUMBER, Rule.NUMBER);
    computed("len", NUMBER, Rule.LENGTH);
    computed("cap_len", NUMBER, Rule.CAPTURED);
    computed("interface_name", TEXT, Rule.INTERFACE);
    computed("comment", TEXT, Rule.COMMENT);
    computed("time", TIME, Rule.TIME);
    computed("time_epoch", DURATION, Rule.TIME);
    computed("time_relative", DURATION, Rule.SINCE_FIRST);
    computed("time_delta", DURATION, Rule.SINCE_LAST);
  }

  private void links() {
    protocol("eth", SpanType.ETHERNET);
    pair("dst", "src", "addr", MAC, Rule.FIXED, 0, 6);
    flag("dst.ig", 0, 1);
    flag("dst.lg", 0, 2);
    flag("src.ig", 6, 1);
    flag("src.lg", 6, 2);
    put("ig", new HeaderName(header, FLAG, Rule.FIXED, 0, 6, 1, 1, 0));
    put("lg", new HeaderName(header, FLAG, Rule.FIXED, 0, 6, 1, 2, 0));
    ruled("type", NUMBER, Rule.ETHER_TYPE, 12, 2, 0);
    ruled("len", NUMBER, Rule.ETHER_LENGTH, 12, 2, 0);
    protocol("vlan", SpanType.VLAN);
    bits("priority", 0, 2, 0xe000);
    flag("dei", 0, 0x10);
    bits("id", 0, 2, 0xfff);
    ruled("etype", NUMBER, Rule.ETHER_TYPE, 2, 2, 0);
    ruled("len", NUMBER, Rule.ETHER_LENGTH, 2, 2, 0);
    protocol("mpls", SpanType.MPLS);
    bits("label", 0, 3, 0xff_fff0);
    bits("exp", 2, 1, 0x0e);
    bits("bottom", 2, 1, 1);
    number("ttl", 3, 1);
    protocol("gre", SpanType.GRE);
    number("proto", 2, 2);
    protocol("vxlan", SpanType.VXLAN);
    number("vni", 4, 3);
    protocol("geneve", SpanType.GENEVE);
    number("vni", 4, 3);
  }

  private void arp() {
    protocol("arp", SpanType.ARP);
    number("hw.type", 0, 2);
    number("proto.type", 2, 2);
    number("hw.size", 4, 1);
    number("proto.size", 5, 1);
    number("opcode", 6, 2);
    ruled("src.hw_mac", MAC, Rule.ARP_ADDRESS, 0, 6, 0);
    ruled("src.proto_ipv4", IPV4, Rule.ARP_ADDRESS, 0, 4, 1);
    ruled("dst.hw_mac", MAC, Rule.ARP_ADDRESS, 0, 6, 2);
    ruled("dst.proto_ipv4", IPV4, Rule.ARP_ADDRESS, 0, 4, 3);
    computed("isgratuitous", FLAG, Rule.ARP_GRATUITOUS);
  }

  private void ip() {
    protocol("ip", SpanType.IPV4);
    put("version", new HeaderName(header, NUMBER, Rule.IP_VERSION, 0, -1, 1, 0xf0, 0));
    computed("hdr_len", NUMBER, Rule.HEADER_LENGTH);
    number("dsfield", 1, 1);
    bits("dsfield.dscp", 1, 1, 0xfc);
    bits("dsfield.ecn", 1, 1, 3);
    computed("len", NUMBER, Rule.IP_LENGTH);
    number("id", 4, 2);
    bits("flags", 6, 1, 0xe0);
    flag("flags.rb", 6, 0x80);
    flag("flags.df", 6, 0x40);
    flag("flags.mf", 6, 0x20);
    bits("frag_offset", 6, 2, 0x1fff);
    number("ttl", 8, 1);
    ruled("proto", NUMBER, Rule.IP_PROTOCOL, 9, 1, 0);
    number("checksum", 10, 2);
    pair("src", "dst", "addr", IPV4, Rule.IP_ADDRESS, 12, 4);
  }

  private void ipv6() {
    protocol("ipv6", SpanType.IPV6);
    bits("version", 0, 1, 0xf0);
    bits("tclass", 0, 2, 0xff0);
    bits("tclass.dscp", 0, 2, 0xfc0);
    bits("tclass.ecn", 0, 2, 0x30);
    bits("flow", 1, 3, 0xf_ffff);
    number("plen", 4, 2);
    ruled("nxt", NUMBER, Rule.IP_PROTOCOL, 6, 1, 0);
    number("hlim", 7, 1);
    pair("src", "dst", "addr", IPV6, Rule.FIXED, 8, 16);
    protocol("ipv6.hopopts", SpanType.IPV6_HOP_BY_HOP);
    protocol("ipv6.dstopts", SpanType.IPV6_DESTINATION);
    protocol("ipv6.routing", SpanType.IPV6_ROUTING);
    number("type", 2, 1);
    number("segleft", 3, 1);
    protocol("ipv6.fraghdr", SpanType.IPV6_FRAGMENT);
    ruled("nxt", NUMBER, Rule.IP_PROTOCOL, 0, 1, 0);
    bits("offset", 2, 2, 0xfff8);
    flag("more", 3, 1);
    number("ident", 4, 4);
  }

  private void icmp() {
    protocol("icmp", SpanType.ICMP);
    number("type", 0, 1);
    number("code", 1, 1);
    number("checksum", 2, 2);
    ruled("ident", NUMBER, Rule.ICMP_ECHO, 4, 2, 0);
    ruled("seq", NUMBER, Rule.ICMP_ECHO, 6, 2, 0);
    ruled("mtu", NUMBER, Rule.ICMP_MTU, 6, 2, 0);
    protocol("icmpv6", SpanType.ICMPV6);
    number("type", 0, 1);
    number("code", 1, 1);
    number("checksum", 2, 2);
    ruled("mtu", NUMBER, Rule.ICMP_TYPES, 4, 4, 2 << 8 | 2);
    ruled("echo.identifier", NUMBER, Rule.ICMP_TYPES, 4, 2, 128 << 8 | 129);
    ruled("echo.sequence_number", NUMBER, Rule.ICMP_TYPES, 6, 2, 128 << 8 | 129);
    ruled("nd.ns.target_address", IPV6, Rule.ICMP_TYPES, 8, 16, 135 << 8 | 135);
    ruled("nd.na.target_address", IPV6, Rule.ICMP_TYPES, 8, 16, 136 << 8 | 136);
  }

  private void udp() {
    protocol("udp", SpanType.UDP);
    transport();
    number("length", 4, 2);
    number("checksum", 6, 2);
  }

  private void tcp() {
    protocol("tcp", SpanType.TCP);
    transport();
    computed("len", NUMBER, Rule.TCP_LENGTH);
    computed("hdr_len", NUMBER, Rule.HEADER_LENGTH);
    computed("seq", NUMBER, Rule.SEQ);
    computed("nxtseq", NUMBER, Rule.NEXT_SEQ);
    computed("ack", NUMBER, Rule.ACK);
    ruled("seq_raw", NUMBER, Rule.RAW_SEQ, 4, 4, 0);
    number("ack_raw", 8, 4);
    bits("flags", 12, 2, 0xfff);
    flag("flags.ae", 12, 1);
    int bit = 1;
    for (String name : List.of("fin", "syn", "reset", "push", "ack", "urg", "ece", "cwr")) {
      flag("flags." + name, 13, bit);
      bit <<= 1;
    }
    number("window_size_value", 14, 2);
    computed("window_size", NUMBER, Rule.WINDOW);
    number("checksum", 16, 2);
    number("urgent_pointer", 18, 2);
    computed("options", BYTES, Rule.TCP_OPTIONS);
    computed("option_kind", NUMBER, Rule.TCP_OPTION_KINDS);
    ruled("options.mss", BYTES, Rule.TCP_OPTION, 0, 0, 2);
    ruled("options.mss_val", NUMBER, Rule.TCP_OPTION, 2, 2, 2);
    ruled("options.wscale", BYTES, Rule.TCP_OPTION, 0, 0, OptionList.WINDOW_SCALE);
    ruled("options.wscale.shift", NUMBER, Rule.TCP_OPTION, 2, 1, OptionList.WINDOW_SCALE);
    ruled("options.sack_perm", BYTES, Rule.TCP_OPTION, 0, 0, 4);
    ruled("options.sack", BYTES, Rule.TCP_OPTION, 0, 0, 5);
    ruled("options.timestamp", BYTES, Rule.TCP_OPTION, 0, 0, 8);
    ruled("options.timestamp.tsval", NUMBER, Rule.TCP_OPTION, 2, 4, 8);
    ruled("options.timestamp.tsecr", NUMBER, Rule.TCP_OPTION, 6, 4, 8);
  }

  private void transport() {
    pair("srcport", "dstport", "port", NUMBER, Rule.FIXED, 0, 2);
    computed("payload", BYTES, Rule.PAYLOAD);
    computed("stream", NUMBER, Rule.STREAM);
    computed("time_relative", DURATION, Rule.STREAM_SINCE_FIRST);
    computed("time_delta", DURATION, Rule.STREAM_SINCE_LAST);
  }

  /** Adds a protocol's own name, and makes it the start of those that follow. */
  private void protocol(String name, SpanType type) {
    prefix = name.concat(".");
    header = type;
    table.put(name, new HeaderName(type, BYTES, Rule.WHOLE, 0, -1, 0, 0, 0));
  }

  private void put(String name, HeaderName field) {
    table.put(prefix.concat(name), field);
  }

  private void ruled(String name, ValueType type, Rule rule, int offset, int size, int detail) {
    put(name, new HeaderName(header, type, rule, offset, -1, size, 0, detail));
  }

  private void computed(String name, ValueType type, Rule rule) {
    ruled(name, type, rule, 0, 0, 0);
  }

  private void number(String name, int offset, int size) {
    bits(name, offset, size, 0);
  }

  private void bits(String name, int offset, int size, long mask) {
    put(name, new HeaderName(header, NUMBER, Rule.FIXED, offset, -1, size, mask, 0));
  }

  private void flag(String name, int offset, long mask) {
    put(name, new HeaderName(header, FLAG, Rule.FIXED, offset, -1, 1, mask, 0));
  }

  /** Adds two neighbours, and the name that has the values of both. */
  private void pair(
      String first, String second, String both, ValueType type, Rule rule, int offset, int size) {
    ruled(first, type, rule, offset, size, 0);
    ruled(second, type, rule, offset + size, size, 0);
    put(both, new HeaderName(header, type, rule, offset, offset + size, size, 0, 0));
  }
}
