package dev.inspect.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inspect.cli.support.Child;
import dev.inspect.cli.support.Inspect;
import dev.inspect.cli.support.Namespace;
import dev.inspect.cli.support.Result;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Real sockets get into each trouble, and a live capture names it while it lasts. */
class FindingsIT {
  private static final String TROUBLES = Inspect.sample("scenes/troubles.py");

  @ParameterizedTest
  @CsvSource({
    "refused, refused, nothing listens on 127.0.0.1:8080, ip",
    "unanswered, unanswered, got no reply, ip",
    "port-unreachable, port_unreachable, nothing listens on 127.0.0.1:8080, ip",
    "unreachable, unreachable, a firewall forbids, ip",
    "reset, reset, The server aborted, ip",
    "write-after-close, write_after_close, The client wrote 7 B, ip",
    "half-closed, half_closed, the server stayed silent, ip",
    "zero-window, zero_window, The server's window was zero, ip",
    "deadlock, zero_window, a deadlock, ip",
    "retransmissions, retransmissions, were sent again, ip",
    "peer-vanished, peer_vanished, retransmissions of data, ip",
    "keep-alive, peer_vanished, keep-alives, ip",
    "capture-gap, capture_gap, lacks 1.00 kB, less 500",
  })
  void announcesAndThenReports(String trouble, String code, String phrase, String filter) {
    try (Namespace net = new Namespace()) {
      Child inspect = net.listen("-i", "lo", "--problems", "--format", "json", filter);
      Child sockets = net.start(List.of(TROUBLES, trouble));
      inspect.awaitOut(phrase);
      assertTrue(inspect.out().startsWith("{\"type\":\"finding\""), inspect.out());
      sockets.finish().ok();
      Result result = inspect.stop().ok();
      assertEquals(Set.of(code), Set.copyOf(result.values("code")));
      List<JsonNode> flows = flows(result);
      assertEquals(1, flows.size(), result.out());
      assertEquals(List.of(code), flows.get(0).findValuesAsText("code"));
      assertTrue(flows.get(0).at("/findings/0/text").asText().contains(phrase), result.out());
    }
  }

  @Test
  void theStreamsViewAnnouncesFindingsToo() {
    try (Namespace net = new Namespace()) {
      Child inspect = net.listen("-i", "lo", "--tcp", "8080", "--show", "streams");
      net.start(List.of(TROUBLES, "reset")).finish().ok();
      assertTrue(inspect.awaitOut("reset: The server aborted").out().contains("    GET /report\n"));
    }
  }

  @Test
  void healthyTrafficHasNone(@TempDir Path folder) {
    try (Namespace net = new Namespace()) {
      Child inspect = net.listen("-i", "lo", "--show", "flows", "--format", "json");
      net.start(List.of(TROUBLES, "half-close-reply")).finish().ok();
      String script =
          """
          set -e
          head -c 3000000 /dev/urandom >big
          openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test \\
            -keyout key -out cert 2>/dev/null
          python3 -m http.server --bind 127.0.0.1 8081 >/dev/null 2>&1 &
          openssl s_server -quiet -WWW -key key -cert cert -accept 8443 >/dev/null 2>&1 &
          iperf3 -s -1 >/dev/null &
          trap 'kill $(jobs -p) 2>/dev/null || true' EXIT
          until [ "$(ss -Hlnt | wc -l)" = 3 ]; do sleep 0.02; done
          curl -sSk http://127.0.0.1:8081/{big,missing} https://127.0.0.1:8443/cert >/dev/null
          iperf3 -c 127.0.0.1 -n 5M >/dev/null
          """;
      net.shell("cd " + folder + "\n" + script).ok();
      inspect.awaitOut(out -> out.lines().filter(line -> line.endsWith("}")).count() >= 6);
      Result result = inspect.stop().ok();
      assertEquals(Set.of("8080", "8081", "8443", "5201"), Set.copyOf(result.values("dport")));
      assertFalse(result.out().contains("\"code\""), result.out());
    }
  }

  @Test
  void aBridgeThatShowsEachPacketTwiceIsNotLoss() {
    try (Namespace net = new Namespace();
        Namespace peer = new Namespace()) {
      net.connect(peer, "wire", 1);
      net.shell(
              """
          set -e
          ip addr flush dev wire
          ip link add br0 type bridge
          ip link set wire master br0
          ip addr add fd00:1::1/64 dev br0 nodad
          ip link set br0 up
          ping -c 1 -i 0.1 -w 30 fd00:1::2
          """)
          .ok();
      Child inspect =
          net.listen("-i", "any", "--tcp", "9000", "--show", "flows", "--format", "json");
      Child server = peer.start("socat -d -d -u TCP6-LISTEN:9000 /dev/null").awaitErr("listening");
      net.shell("head -c 500000 /dev/zero | socat -u - 'TCP6:[fd00:1::2]:9000'").ok();
      server.finish().ok();
      Result result = inspect.awaitOut("community_id").stop().ok();
      JsonNode flow = flows(result).get(0);
      long seen = Long.parseLong(result.err().replaceFirst("(?s).*?([0-9]+) packets seen.*", "$1"));
      assertEquals(500_000, flow.get("bytes_sent").asLong());
      assertTrue(
          2 * (flow.get("packets_sent").asLong() + flow.get("packets_received").asLong()) <= seen,
          flow + result.err());
      assertEquals(0, flow.get("findings").size(), flow.toString());
    }
  }

  private static List<JsonNode> flows(Result result) {
    return result.json().stream()
        .filter(record -> record.get("type").asText().equals("flow"))
        .toList();
  }
}
