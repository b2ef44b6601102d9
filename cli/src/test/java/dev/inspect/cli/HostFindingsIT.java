package dev.inspect.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inspect.cli.support.Child;
import dev.inspect.cli.support.Namespace;
import dev.inspect.cli.support.Result;
import dev.inspect.cli.support.Sandbox;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Findings for which the host's sockets are asked, each beside a healthy twin. */
class HostFindingsIT {
  private final Namespace host = new Namespace();

  @AfterEach
  void close() {
    host.close();
  }

  private Child inspect() {
    return host.listen("-i", "lo", "--show", "flows", "--format", "json");
  }

  private static String at(String address, int port) {
    return (address.contains(":") ? "[" + address + "]" : address) + ":" + port;
  }

  /** Starts a script in which {@code make} gives a socket of the family of {@code HOST}. */
  private Child python(String address, String script) {
    String head =
        """
        import sys, threading
        from socket import *
        HOST = 'ADDRESS'
        def make(kind=SOCK_STREAM, port=0, buffer=0):
            s = socket(AF_INET6 if ':' in HOST else AF_INET, kind)
            if buffer: s.setsockopt(SOL_SOCKET, SO_RCVBUF, buffer)
            if port: s.bind((HOST, port))
            return s
        """;
    return host.python(head.replace("ADDRESS", address) + script + "print('up')\nsys.stdin.read()")
        .awaitOut("up");
  }

  private Child node(String address) {
    String script =
        "require('http').createServer((_, reply) => reply.end('hi'))"
            + ".listen({host: '%s', port: 3000, ipv6Only: true}, () => console.log('up'))";
    return host.start(List.of("node", "-e", script.formatted(address))).awaitOut("up");
  }

  /** The findings under the rows of the flows to a port, as "code: text". */
  private static List<String> findings(Result result, int port) {
    List<JsonNode> flows =
        result.json().stream()
            .filter(r -> r.get("type").asText().equals("flow") && r.get("dport").asInt() == port)
            .toList();
    assertFalse(flows.isEmpty(), result.out());
    return flows.stream()
        .flatMap(flow -> flow.get("findings").valueStream())
        .map(finding -> finding.get("code").asText() + ": " + finding.get("text").asText())
        .toList();
  }

  private static void assertOne(List<String> findings, String code, String... phrases) {
    assertEquals(1, findings.size(), findings::toString);
    assertAll(findings, code, phrases);
  }

  private static void assertAll(List<String> findings, String code, String... phrases) {
    for (String finding : findings) {
      assertTrue(finding.startsWith(code + ": "), finding);
      List.of(phrases).forEach(phrase -> assertTrue(finding.contains(phrase), finding));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "127.0.0.1, ::1, 127.0.0.1, IPv4 only",
    "::1, 127.0.0.1, ::1, IPv6 only",
    "::, 127.0.0.1, ::1, IPv6 only",
    "127.0.0.1, 127.0.0.2, 127.0.0.1, another address"
  })
  void aServerAtAnotherAddressIsNamedThoughItHasEndedSince(
      String bound, String wrong, String right, String cause) {
    Child inspect = inspect();
    Child node = node(bound);
    assertEquals("hi", host.shell("curl -s " + at(right, 3000)).ok().out());
    assertEquals(7, host.shell("curl -s " + at(wrong, 3000)).exit());
    assertEquals(7, host.shell("curl -s " + at(wrong, 3001)).exit());
    inspect.awaitOut("nothing listens");
    node.stop();
    Result result = inspect.stop().ok();
    assertOne(
        findings(result, 3000),
        "wrong_address",
        "refused on " + at(wrong, 3000),
        " (pid " + node.pid() + ") listens on " + at(bound, 3000),
        cause,
        "connection refused");
    assertOne(findings(result, 3001), "refused", "nothing listens");
  }

  @ParameterizedTest
  @CsvSource({"127.0.0.1, ::1, UDP4", "::1, 127.0.0.1, UDP6"})
  void soIsAUdpReceiver(String bound, String wrong, String kind) {
    Child inspect = inspect();
    String bind = at(bound, 0).replaceFirst(":0$", "");
    Child socat =
        host.start("exec socat -d -d -u " + kind + "-RECV:8125,bind=" + bind + " -")
            .awaitErr("starting data transfer");
    host.shell("echo a >/dev/udp/" + bound + "/8125; echo b >/dev/udp/" + wrong + "/8125").ok();
    assertOne(
        findings(inspect.awaitOut("wrong_address").stop().ok(), 8125),
        "wrong_address",
        "refused on " + at(wrong, 8125),
        "socat (pid " + socat.pid() + ") listens on " + at(bound, 8125));
  }

  @Test
  void ourSocketsSayNothingOfAnotherHostsRefusalOrOfAFile(@TempDir Path folder) {
    try (Namespace peer = new Namespace()) {
      host.connect(peer, "wire", 1);
      node("127.0.0.1");
      String file = folder + "/saved.pcap";
      Child inspect = host.listen("-i", "any", "--problems", "--format", "json", "-w", file, "tcp");
      host.shell("curl -s 10.1.0.2:3000");
      peer.shell("curl -s 10.1.0.1:3000");
      List<String> live = findings(inspect.awaitOut("wrong_address").stop().ok(), 3000);
      assertOne(live.subList(0, 1), "refused", "nothing listens on 10.1.0.2:3000");
      assertOne(live.subList(1, 2), "wrong_address", "or to all addresses (0.0.0.0).");
      Result later = host.shell("./inspect --problems --format json -r " + file).ok();
      assertAll(findings(later, 3000), "refused");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"127.0.0.1", "::1"})
  void nothingListensIsNeverSaidOfAnOpenSocket(String address) {
    Child server =
        python(
            address,
            """
            tcp, udp, loyal = make(port=80), make(SOCK_DGRAM, 81), make(SOCK_DGRAM, 82)
            tcp.listen()
            loyal.connect((HOST, 9))
            """);
    host.shell(
            """
            nft 'add table inet t; add chain inet t in { type filter hook input priority 0; };
              add rule inet t in tcp dport 80 reject with tcp reset; add rule inet t in udp dport 81 reject'
            """)
        .ok();
    Child inspect = inspect();
    host.shell(
        "curl -s %s; echo >/dev/udp/%2$s/81; echo >/dev/udp/%2$s/82"
            .formatted(at(address, 80), address));
    Result result = inspect.awaitOut("is connected to").stop().ok();
    String holder = "python3 (pid " + server.pid() + ") has a socket open";
    assertOne(findings(result, 80), "refused", holder, "a firewall rejects it");
    assertOne(findings(result, 81), "port_unreachable", holder, "a firewall rejects it");
    assertOne(findings(result, 82), "port_unreachable", holder, "connected to " + at(address, 9));
    assertFalse(result.out().contains("nothing listens"), result.out());
  }

  @ParameterizedTest
  @ValueSource(strings = {"127.0.0.1", "::1"})
  void aFullSocketsDropsAreCountedFromOurStart(String address) {
    Child server =
        python(
            address,
            """
            slow, roomy, picky = (make(SOCK_DGRAM, 8125 + i, 100000 if i else 4000) for i in range(3))
            # A filter that refuses everything: the socket counts those as drops too.
            import ctypes, struct
            refuse = ctypes.create_string_buffer(struct.pack('HBBI', 6, 0, 0, 0))
            picky.setsockopt(SOL_SOCKET, 26, struct.pack('HP', 1, ctypes.addressof(refuse)))
            for i in range(70): make(SOCK_DGRAM).sendto(b'x', (HOST, 8125))
            """);
    Child inspect = inspect();
    host.shell(
            "for port in 8127 8126 8125; do for i in {1..50}; do echo; done >/dev/udp/"
                + address
                + "/$port; done")
        .ok();
    inspect.awaitOut("socket_overflow");
    Result result = inspect.stop().ok();
    assertOne(
        findings(result, 8125),
        "socket_overflow",
        "python3 (pid " + server.pid() + ") on " + at(address, 8125),
        "dropped 50,",
        "buffer of 8.00 kB");
    assertEquals(List.of(), findings(result, 8126));
    assertEquals(List.of(), findings(result, 8127));
  }

  @ParameterizedTest
  @ValueSource(strings = {"127.0.0.1", "::1"})
  void synsThatAFullQueueIgnoresGiveItsLengthLimitAndOwner(String address) {
    Child server =
        python(
            address,
            """
            stuck, walled, roomy = make(port=80), make(port=81), make(port=82)
            stuck.listen(2); walled.listen(2); roomy.listen(2)
            waiting = [create_connection((HOST, port)) for port in (80, 80, 80, 82)]
            """);
    host.shell(
            "nft 'add table inet t; add chain inet t in { type filter hook input priority 0; };"
                + " add rule inet t in tcp dport 81 drop'")
        .ok();
    Child inspect = inspect();
    for (int port : List.of(80, 81, 82)) {
      host.start("exec curl -s " + at(address, port));
    }
    Result result = inspect.awaitOut("accept_queue_full").awaitOut("unanswered").stop().ok();
    assertOne(
        findings(result, 80),
        "accept_queue_full",
        "SYNs",
        "3 waiting and a limit of 2",
        "python3 (pid " + server.pid() + ")");
    assertOne(findings(result, 81), "unanswered");
    assertEquals(List.of(), findings(result, 82));
  }

  @ParameterizedTest
  @ValueSource(strings = {"127.0.0.1", "::1"})
  void whoeverLeaksASocketOrDoesNotReadIsNamed(String address) {
    Child server =
        python(
            address,
            """
            held = []
            def serve(port):
                held.append(listener := make(port=port, buffer=4000))
                listener.listen()
                def run():
                    if port != 83: held.append(connection := listener.accept()[0])
                    if port == 82:
                        while connection.recv(65536): pass
                        connection.close()
                threading.Thread(target=run, daemon=True).start()
            for port in 80, 81, 82, 83: serve(port)
            """);
    Child inspect = inspect();
    host.shell("socat -u /dev/null TCP:" + at(address, 80)).ok();
    host.shell("socat -u /dev/null TCP:" + at(address, 83)).ok();
    host.start("exec socat -u /dev/zero TCP:" + at(address, 81));
    host.shell("head -c 100000 /dev/zero | socat - TCP:" + at(address, 82)).ok();
    inspect.awaitOut("has not accepted");
    Result result = inspect.stop().ok();
    String holder = "python3 (pid " + server.pid() + ")";
    assertOne(findings(result, 80), "half_closed", "held by " + holder);
    assertOne(findings(result, 81), "zero_window", "held by " + holder, "B unread");
    assertOne(findings(result, 83), "half_closed", holder + " has not accepted");
    assertEquals(List.of(), findings(result, 82));
  }

  @Test
  void underSudoOnlyAnotherUsersNewSocketGoesUnnamedAndThatIsSaid() {
    try (Sandbox system = new Sandbox()) {
      system.installInspect();
      String listen = "exec socat -d -d - TCP4-LISTEN:";
      Child old = system.startAsRoot(listen + 3000).awaitErr("listening on");
      Child inspect =
          system
              .startAsUser("exec sudo inspect -i lo --problems --format json")
              .awaitErr("listening on");
      Child own = system.startAsUser(listen + 3001).awaitErr("listening on");
      system.startAsRoot(listen + 3002).awaitErr("listening on");
      system.user("for port in 3000 3001 3002; do curl -s [::1]:$port; done");
      Result result = inspect.awaitOut("0.0.0.0:3002").stop();
      assertOne(findings(result, 3000), "wrong_address", "socat (pid " + old.pid() + ")");
      assertOne(findings(result, 3001), "wrong_address", "socat (pid " + own.pid() + ")");
      assertOne(findings(result, 3002), "wrong_address", "a program of uid 0", "--processes");
    }
  }

  @Test
  void netnsAsksThatNamespace() {
    Child node = node("127.0.0.1");
    try (Namespace outside = host.container()) {
      Child inspect =
          outside.listen("--netns", "" + host.pid(), "-i", "lo", "--problems", "--format", "json");
      host.shell("curl -s [::1]:3000");
      Result result = inspect.awaitOut("\"finding\"").stop().ok();
      assertOne(findings(result, 3000), "wrong_address", "(pid " + node.pid() + ")");
    }
  }
}
