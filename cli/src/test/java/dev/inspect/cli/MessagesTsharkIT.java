package dev.inspect.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inspect.cli.support.Inspect;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * What inspect reads in the samples, and so what their golden outputs say, is what tshark reads.
 */
class MessagesTsharkIT {
  private static final String PORTS =
      "-d tcp.port==3000,http -d tcp.port==8080,http2 -d tcp.port==50051,http2 -d tcp.port==8443,tls -d tcp.port==7000,resp";

  private static final Map<String, List<JsonNode>> MESSAGES = new HashMap<>();

  /**
   * Each row is a sample, a field of tshark's, and the records and the key that should match it.
   */
  @ParameterizedTest
  @CsvSource({
    "dns, dns.qry.name, dns, /name",
    "dns, dns.id, dns, /id",
    "dns, dns.time, dns, /latency",
    "dns, dns.ptr.domain_name, dns response PTR, /answers/0/data",
    "dns, dns.cname, dns response A, /answers/0/data",
    "http-features, http.request.method, http request, /method",
    "http-features, http.request.uri, http request, /target",
    "http-features, http.response.code, http response, /status",
    "http-features, http.authorization, http, /headers/authorization",
    "http-features, http.set_cookie, http, /headers/set-cookie",
    "http2, http2.headers.path, http2, /headers/:path",
    "http2, http2.headers.status, http2, /status",
    "grpc, http2.headers.path, http2 request, /target",
    "grpc, protobuf.field.number, grpc, number",
    "websocket, websocket.payload.close.status_code, websocket, /code",
    "websocket, websocket.payload.close.reason, websocket, /reason",
    "tls, tls.handshake.extensions_server_name, tls, /sni",
    "tls, tls.handshake.extensions_alpn_str, tls, /alpn",
    "tls, tls.alert_message.desc, tls, /code",
    "redis, resp.error, redis, /error",
  })
  void agreesWithTshark(String sample, String field, String which, String key) {
    String file = "samples/" + sample + ".pcap";
    String command =
        "tshark -r %s %s -Y %s -T fields -E aggregator=$'\\n' -e %s"
            .formatted(file, PORTS, field, field);
    List<String> theirs =
        Inspect.shell(command).ok().lines().stream().map(MessagesTsharkIT::plain).sorted().toList();
    List<String> ours = new ArrayList<>();
    for (JsonNode message : MESSAGES.computeIfAbsent(file, MessagesTsharkIT::messages)) {
      String title =
          String.join(
              " ",
              message.path("protocol").asText(),
              message.path("kind").asText(),
              message.path("qtype").asText());
      if (!(title + " ").startsWith(which + " ")) {
        continue;
      }
      if (!key.startsWith("/")) {
        // With no schema tshark does not look inside a field.
        message.path("fields").forEach(item -> ours.add(item.get(key).asText()));
      } else if (message.at(key).isArray()) {
        message.at(key).forEach(item -> ours.add(item.asText()));
      } else if (!message.at(key).isMissingNode()) {
        ours.add(message.at(key).asText());
      }
    }
    assertFalse(theirs.isEmpty());
    assertEquals(theirs, ours.stream().map(MessagesTsharkIT::plain).sorted().toList());
  }

  private static List<JsonNode> messages(String file) {
    return Inspect.shell("./inspect --show messages --format json -r " + file).ok().json();
  }

  /** Writes a number one way, whichever way it came. */
  private static String plain(String value) {
    if (value.matches("0x\\p{XDigit}+")) {
      return String.valueOf(Long.decode(value));
    }
    return value.matches("[0-9]+\\.[0-9]+(E-[0-9]+)?") ? Double.valueOf(value).toString() : value;
  }
}
