package dev.inspect.cli.relay;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inspect.cli.support.Child;
import dev.inspect.cli.support.Result;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What passes through a proxy of TCP or Unix sockets, and what it shows. */
class ProxyIT extends RelayFixture {
  private static final String FLOWS = " --show flows --format json";

  static List<String> findings(Result result) {
    return result.json().stream()
        .filter(record -> record.get("type").asText().equals("flow"))
        .flatMap(flow -> flow.path("findings").findValuesAsText("code").stream())
        .toList();
  }

  @Test
  void showsCurlAndSavesACaptureThatWiresharkFollows() {
    script(net, "website(3000); print('up'); input()").awaitOut("up");
    Child proxy = proxy("8080 --to 3000 --tcp 8080 -w DIR/saved.pcapng");
    shell(net, "head -c 300000 /dev/urandom >body");
    String page = shell(net, "curl -sS --data-binary @body localhost:8080/hello");
    assertTrue(page.endsWith(shell(net, "sha256sum <body | cut -c1-64")), page);

    Result result = proxy.stop().ok().said("1 connection,", "0 dropped");
    assertTrue(result.out().contains("POST /hello HTTP/1.1"), result::out);
    String tshark = "tshark -r saved.pcapng -o tcp.check_checksum:TRUE ";
    assertEquals("", shell(net, tshark + "-Y '_ws.expert.severity >= warning'"));
    assertEquals(
        "3000\t300000",
        shell(net, tshark + "-Y http.request -T fields -e tcp.dstport -e http.content_length"));
    assertTrue(shell(net, "capinfos saved.pcapng").contains("synthesized"));
  }

  @Test
  void takesAPortOfEveryAddressAndAUrl() {
    script(net, "website(3000); print('up'); input()").awaitOut("up");
    Child proxy = proxy(":8080 --to http://localhost:3000");
    for (String host : List.of("127.0.0.9", "[::1]")) {
      assertTrue(shell(net, "curl -sSg http://" + host + ":8080/hi").startsWith("3000 /hi"));
    }
    proxy.stop().ok().said("listening on [::]:8080, relaying to localhost:3000");
  }

  @Test
  void followsATargetWhoseNameMoves() {
    Child tcp = proxyWithHosts("8080 --to app.test:3000 -q");
    Child udp = proxyWithHosts("udp://8080 --to app.test:3000 -q");
    play(
        """
        for host in ('127.0.0.2', None, '127.0.0.3'):
            name_host(host)
            if not host:
                assert is_refused(8080)
                continue
            echo(listen(3000, host))
            client = dial(8080)
            assert echoes(client) and host + ':3000' in os.popen('ss -Htn').read()
            target, client = (socket.socket(type=socket.SOCK_DGRAM) for _ in range(2))
            target.bind((host, 3000))
            for number in range(50):
                client.sendto(bytes([number]), ('127.0.0.1', 8080))
            assert [target.recv(1)[0] for _ in range(50)] == list(range(50))
        """);
    tcp.stop().ok().said("3 connections", "1 failed to connect");
    udp.stop().ok().said("2 UDP sessions");
  }

  @Test
  void aProtocolMayBeNamedForEitherPort() {
    for (String port : List.of("8080", "3000")) {
      Child proxy = proxy("8080 --to 3000 --show messages --format json --as " + port + "=lines");
      play("echo(listen(3000)); assert echoes(dial(8080), b'one\\ntwo\\n')");
      assertEquals(List.of("one", "two", "one", "two"), proxy.stop().ok().values("payload_text"));
    }
  }

  @Test
  void passesOnHalfClosesWithNoFinding() {
    Child proxy = proxy("8080 --to 3000" + FLOWS);
    play("check_half_close(listen(3000), 8080)");
    Result result = proxy.stop().ok();
    assertEquals(List.of("3000000", "3000000"), result.values("bytes_sent"));
    assertEquals(List.of("3000000", "3000000"), result.values("bytes_received"));
    assertEquals(List.of(), findings(result));
  }

  @Test
  void countsBytesWithoutFrames() {
    Child proxy = proxy("8080 --to 3000 -q");
    play("check_half_close(listen(3000), 8080)");
    proxy.stop().ok().said("2 connections, 6000000 bytes from clients, 6000000 bytes from targets");
  }

  @Test
  void passesOnResets() {
    Child proxy = proxy("8080 --to 3000" + FLOWS);
    play("check_reset(listen(3000), 8080)");
    assertEquals(List.of("reset", "reset", "reset", "reset"), findings(proxy.stop().ok()));
  }

  @Test
  void relaysBetweenUnixSocketsAndReplacesOnlyAStaleOne() throws Exception {
    String words = "unix://DIR/in --to unix://DIR/out" + FLOWS;
    proxy(words).signal("KILL").finish();
    Child proxy = proxy(words);
    net.start(inspect("proxy " + words)).finish().failed(1, "address already in use");
    proxy.awaitErr("no such file");
    play("check_half_close(listen('out'), 'in')");
    Result result = proxy.stop().ok();
    assertEquals(List.of("0", "3000000", "3000000"), result.values("bytes_sent"));
    assertFalse(Files.exists(folder.resolve("in")));

    Files.writeString(folder.resolve("in"), "precious");
    net.start(inspect("proxy " + words)).finish().failed(1, "cannot listen");
    assertEquals("precious", Files.readString(folder.resolve("in")));
  }

  @Test
  void aDeadTargetFailsOneClientAndAPortAloneFindsEitherLoopback() {
    Child proxy = proxy("8080 --to 3000" + FLOWS);
    play("assert is_refused(8080); echo(listen(3000, '::1')); assert echoes(dial(8080))");
    Result result = proxy.stop().ok().said("connection refused", "1 failed to connect");
    assertEquals(List.of("refused"), findings(result));
  }

  @Test
  void aSilentTargetTimesOut() {
    shell(
        net,
        "nft 'table inet t { chain c { type filter hook input priority 0; tcp dport 3000 drop; }; }'");
    Child proxy = proxy("8080 --to 127.0.0.1:3000 --connect-timeout 300ms" + FLOWS);
    play("assert is_refused(8080)");
    assertEquals(List.of("unanswered"), findings(proxy.stop().ok().said("timed out")));
  }

  @Test
  void probesPeersAndEndsIdleConnections() {
    Child proxy = proxy("8080 --to 3000 -q --idle-timeout 2s --keep-alive 30s");
    String timers =
        play(
            """
            client, target = pair(listen(3000), 8080)
            client.sendall(b'!')
            read(target, 1)
            until(lambda: os.popen('ss -Htno').read().count('keepalive') == 2)
            print(is_reset(client), is_reset(target))
            """);
    assertEquals("True True", timers);
    proxy.stop().ok().said("1 timed out idle");
  }

  @Test
  void printsThePortThatItGotAndBindsItAgainAtOnce() {
    Child first = proxy("0 --to 3000 -q");
    String port = first.err().replaceAll("(?s).*listening on 127.0.0.1:(\\d+).*", "$1");
    // The proxy closes first, which leaves its port in TIME_WAIT.
    play(
        "client, target = pair(listen(3000), %s); target.close(); read_all(client)"
            .formatted(port));
    first.stop().ok();
    proxy(port + " --to 3000 -q").stop().ok().said("listening on 127.0.0.1:" + port);
  }

  @Test
  void aStopLetsConnectionsGoOnForABoundedTime() {
    Child proxy = proxy("8080 --to 3000 -q --drain 3s");
    play(
        """
        echo(listen(3000))
        finishing, staying = dial(8080), dial(8080)
        assert echoes(finishing) and echoes(staying)
        os.kill(%d, 15)
        until(lambda: not os.popen('ss -Hltn sport = 8080').read())
        send_and_finish(finishing, b'still served')
        assert read_all(finishing) == b'still served'
        assert is_reset(staying)
        """
            .formatted(proxy.pid()));
    proxy.finish().ok().said("1 cut at exit");
  }

  @Test
  void carriesIperfAndSocat() {
    net.start("exec iperf3 -s -p 3000");
    net.start("exec socat TCP-LISTEN:3001,fork EXEC:sha256sum");
    Child bulk = proxy("8080 --to 3000" + FLOWS);
    Child hash = proxy("8081 --to 3001 -q");
    awaitPort(net, 3000);
    awaitPort(net, 3001);
    shell(net, "iperf3 -c 127.0.0.1 -p 8080 -n 50M -P 2 && head -c 20000000 /dev/urandom >body");
    assertEquals(
        shell(net, "sha256sum <body"), shell(net, "socat -t 60 - TCP:localhost:8081 <body"));
    hash.stop().ok().said("20000000 bytes from clients");
    List<JsonNode> flows = bulk.stop().ok().json();
    assertEquals(3, flows.stream().filter(flow -> flow.has("bytes_sent")).count());
  }

  @Test
  void explainsWrongUse() {
    for (String[] wrong :
        new String[][] {
          {"8080", "--to TARGET"},
          {"8080 --to 3000 --connect", "one of"},
          {"8080 --to ftp://x", "not an address"},
          {"8080 --to https://x", "write x:443"},
          {":8080 --connect", "--allow"},
          {":8080 --to http://localhost:8080", "itself"},
          {"0.0.0.0:8080 --to 8080", "itself"},
          {"udp://8080 --to tcp://3000", "udp://"},
          {"8080 --to 3000 --deny x", "--connect"},
          {"0.0.0.0:8080 --connect", "--allow"},
          {"8080 --connect --allow http://x/", "host pattern"},
          {"8080 --to 3000 --drain soon", "--drain"}
        }) {
      net.start(inspect("proxy " + wrong[0])).finish().failed(2, wrong[1]);
    }
    net.start(inspect("proxy 80 --to 3000")).finish().failed(1, "permission denied", "1024");
  }
}
