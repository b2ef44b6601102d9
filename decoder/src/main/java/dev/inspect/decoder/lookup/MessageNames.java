package dev.inspect.decoder.lookup;

import dev.inspect.decoder.packet.HeaderSpans;
import dev.inspect.decoder.select.Network;
import dev.inspect.decoder.view.Catalogue;
import dev.inspect.decoder.view.View;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Wireshark's names in the views above packets, worked out from a record's own fields: those of its
 * endpoints in every such view, and those of HTTP, DNS and TLS in messages and calls.
 */
public final class MessageNames {
  /** Makes a name's accessor from the own fields that it reads. */
  private interface Recipe {
    Accessor make(Derivation from);
  }

  private static final int MDNS_PORT = 5353;

  private static final Map<String, Integer> DNS_TYPES =
      Map.of(
          "A", 1, "NS", 2, "CNAME", 5, "SOA", 6, "PTR", 12, "MX", 15, "TXT", 16, "AAAA", 28, "SRV",
          33, "HTTPS", 65);

  private static final Map<String, Recipe> ENDPOINTS = new LinkedHashMap<>();
  private static final Map<String, Recipe> MESSAGES = new LinkedHashMap<>();

  static {
    addresses("ip", ValueType.IPV4);
    addresses("ipv6", ValueType.IPV6);
    ports("tcp", HeaderSpans.SpanType.TCP);
    ports("udp", HeaderSpans.SpanType.UDP);
    ENDPOINTS.put("frame.time", from -> from.values(ValueType.TIME, "time"));
    ENDPOINTS.put("frame.time_epoch", from -> from.since(false));
    ENDPOINTS.put("frame.time_relative", from -> from.since(true));
    http();
    dns();
    tls();
  }

  private MessageNames() {}

  /** The names that a view above packets has. */
  public static Set<String> names(View view) {
    Set<String> names = new LinkedHashSet<>(ENDPOINTS.keySet());
    if (view.readsMessages()) {
      names.addAll(MESSAGES.keySet());
      names.addAll(protocols());
    }
    return names;
  }

  private static List<String> protocols() {
    return Catalogue.find(View.MESSAGES, "protocol").get(0).choices().stream()
        // Wireshark's frame is a packet, not our message of a length and its bytes.
        .filter(name -> !name.equals("frame"))
        .toList();
  }

  static boolean needsMessages(String name) {
    return MESSAGES.containsKey(name) || protocols().contains(name);
  }

  static @Nullable Accessor find(String name, FieldScope scope) {
    Recipe recipe = ENDPOINTS.get(name);
    if (recipe == null && scope.view().readsMessages()) {
      recipe = MESSAGES.get(name);
      if (recipe == null && protocols().contains(name) && scope.own(name) == null) {
        recipe = from -> from.protocol(name).message();
      }
    }
    return recipe == null ? null : recipe.make(new Derivation(scope));
  }

  private static void addresses(String prefix, ValueType type) {
    ENDPOINTS.put(prefix, from -> from.when("src", src -> src.type() == type).present());
    ENDPOINTS.put(prefix + ".src", from -> from.values(type, "src"));
    ENDPOINTS.put(prefix + ".dst", from -> from.values(type, "dst"));
    ENDPOINTS.put(prefix + ".addr", from -> from.values(type, "src", "dst"));
  }

  private static void ports(String proto, HeaderSpans.SpanType transport) {
    ValueType type = ValueType.NUMBER;
    ENDPOINTS.put(proto, from -> from.is("proto", proto).present());
    ENDPOINTS.put(proto + ".srcport", from -> from.is("proto", proto).values(type, "sport"));
    ENDPOINTS.put(proto + ".dstport", from -> from.is("proto", proto).values(type, "dport"));
    ENDPOINTS.put(proto + ".port", from -> from.is("proto", proto).values(type, "sport", "dport"));
    ENDPOINTS.put(proto + ".stream", from -> from.is("proto", proto).stream(transport));
  }

  private static void http() {
    MESSAGES.put("http.request", from -> request(from).flag());
    MESSAGES.put("http.request.method", from -> request(from).text("method"));
    MESSAGES.put("http.request.uri", from -> request(from).text("target"));
    MESSAGES.put(
        "http.request.uri.path", from -> request(from).texts("target", uri -> part(uri, 0)));
    MESSAGES.put(
        "http.request.uri.query", from -> request(from).texts("target", uri -> part(uri, 1)));
    MESSAGES.put("http.request.version", from -> request(from).text("version"));
    MESSAGES.put("http.request.full_uri", from -> request(from).fullUri());
    MESSAGES.put("http.response", from -> response(from).flag());
    MESSAGES.put("http.response.code", from -> response(from).number("status"));
    MESSAGES.put("http.response.phrase", from -> response(from).text("reason"));
    MESSAGES.put("http.response.version", from -> response(from).text("version"));
    MESSAGES.put("http.time", from -> response(from).values(ValueType.DURATION, "latency"));
    MESSAGES.put("http.file_data", from -> from.protocol("http").body());
    MESSAGES.put(
        "http.content_length", from -> from.protocol("http").headerNumber("content-length"));
    MESSAGES.put(
        "http.content_length_header", from -> from.protocol("http").header("content-length"));
    String headers =
        "host user_agent referer accept accept_encoding accept_language authorization cookie"
            + " set_cookie connection content_type content_encoding transfer_encoding cache_control"
            + " date last_modified location server upgrade www_authenticate x_forwarded_for";
    for (String name : headers.split(" ", -1)) {
      MESSAGES.put("http." + name, from -> from.protocol("http").header(name.replace('_', '-')));
    }
  }

  private static Derivation request(Derivation from) {
    return from.protocol("http").kind("request");
  }

  private static Derivation response(Derivation from) {
    return from.protocol("http").kind("response").has("status");
  }

  /** Wireshark splits only a target that has a query. */
  private static @Nullable String part(String uri, int index) {
    return uri.contains("?") ? uri.split("\\?", 2)[index] : null;
  }

  private static void dns() {
    MESSAGES.put("dns", from -> from.protocol("dns").port(MDNS_PORT, false).message());
    MESSAGES.put("mdns", from -> from.protocol("dns").port(MDNS_PORT, true).message());
    MESSAGES.put("dns.id", from -> from.protocol("dns").number("id"));
    MESSAGES.put("dns.time", from -> from.protocol("dns").values(ValueType.DURATION, "latency"));
    Map.of("response", "qr", "truncated", "tc", "recdesired", "rd")
        .forEach(
            (name, bit) ->
                MESSAGES.put(
                    "dns.flags." + name, from -> from.protocol("dns").holds("flags", bit)));
    Map.of("authoritative", "aa", "recavail", "ra")
        .forEach(
            (name, bit) ->
                MESSAGES.put(
                    "dns.flags." + name,
                    from -> from.protocol("dns").has("rcode").holds("flags", bit)));
    MESSAGES.put(
        "dns.flags.opcode",
        from -> from.protocol("dns").numbers("opcode", DnsNumbers::opcode, Map.of()));
    MESSAGES.put(
        "dns.flags.rcode",
        from -> from.protocol("dns").numbers("rcode", DnsNumbers::rcode, Map.of()));
    MESSAGES.put("dns.count.queries", from -> from.protocol("dns").count("questions"));
    MESSAGES.put("dns.count.answers", from -> from.protocol("dns").count("answers"));
    MESSAGES.put("dns.count.auth_rr", from -> from.protocol("dns").count("authorities"));
    MESSAGES.put("dns.count.add_rr", from -> from.protocol("dns").count("additionals"));
    MESSAGES.put(
        "dns.qry.name", from -> from.protocol("dns").texts("questions.name", MessageNames::root));
    MESSAGES.put(
        "dns.qry.type",
        from -> from.protocol("dns").numbers("questions.type", DnsNumbers::type, DNS_TYPES));
    MESSAGES.put(
        "dns.resp.name",
        from ->
            from.protocol("dns")
                .records(
                    ValueType.TEXT,
                    "name",
                    type -> !type.equals("SRV"),
                    (name, out) -> out.addText(root(name.text()))));
    MESSAGES.put(
        "dns.resp.type",
        from ->
            from.protocol("dns")
                .records(
                    ValueType.NUMBER,
                    "type",
                    type -> true,
                    (type, out) -> out.add(ValueType.NUMBER, DnsNumbers.type(type.text()))));
    MESSAGES.put(
        "dns.resp.ttl",
        from ->
            from.protocol("dns")
                .records(
                    ValueType.NUMBER,
                    "ttl",
                    type -> !type.equals("OPT"),
                    (ttl, out) -> out.add(ttl)));
    Map.of("a", ValueType.IPV4, "aaaa", ValueType.IPV6)
        .forEach(
            (name, type) ->
                MESSAGES.put(
                    "dns." + name,
                    from ->
                        from.protocol("dns")
                            .records(type, "data", name::equalsIgnoreCase, MessageNames::address)));
    Map.of("cname", "CNAME", "ns", "NS", "ptr.domain_name", "PTR")
        .forEach(
            (name, type) ->
                MESSAGES.put(
                    "dns." + name,
                    from ->
                        from.protocol("dns")
                            .records(
                                ValueType.TEXT,
                                "data",
                                type::equals,
                                (data, out) -> out.addText(root(data.text())))));
  }

  private static String root(String name) {
    return name.equals(".") ? "<Root>" : name;
  }

  /** Data of a wrong length is no address. */
  private static void address(Values.Item data, Values out) {
    if (data.length() > 0 && data.data()[data.at()] != '\\') {
      byte[] address = Network.parse(data.text()).address();
      out.add(address.length == 4 ? ValueType.IPV4 : ValueType.IPV6, address, 0, address.length);
    }
  }

  private static void tls() {
    MESSAGES.put("tls.handshake", from -> from.protocol("tls").has("version").present());
    MESSAGES.put("tls.handshake.type", from -> from.protocol("tls").helloType());
    MESSAGES.put("tls.handshake.extensions_server_name", from -> from.protocol("tls").text("sni"));
    MESSAGES.put("tls.handshake.extensions_alpn_str", from -> from.protocol("tls").text("alpn"));
    MESSAGES.put(
        "tls.handshake.ciphersuite", from -> from.protocol("tls").hexNumbers("ciphers", "cipher"));
    MESSAGES.put(
        "tls.alert_message", from -> from.protocol("tls").hasAny("level", "encrypted").present());
    MESSAGES.put(
        "tls.alert_message.level",
        from ->
            from.protocol("tls")
                .numbers(
                    "level",
                    level -> level.equals("warning") ? 1 : 2,
                    Map.of("WARNING", 1, "FATAL", 2)));
    MESSAGES.put("tls.alert_message.desc", from -> from.protocol("tls").number("code"));
  }

  /** Loads dnsjava only when one of these is asked for. */
  private static final class DnsNumbers {
    static long type(String name) {
      return org.xbill.DNS.Type.value(name);
    }

    static long opcode(String name) {
      return org.xbill.DNS.Opcode.value(name);
    }

    /** The header has the low four bits. */
    static long rcode(String name) {
      return org.xbill.DNS.Rcode.value(name) & 15;
    }
  }
}
