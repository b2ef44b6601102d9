package dev.inspect.cli.relay;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inspect.cli.support.Child;
import dev.inspect.cli.support.Result;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each way in which a relay fails a client gives one finding, with the true target and cause. */
class RelayFindingsIT extends RelayFixture {
  private static final String FLOWS = " --show flows --format json";
  private static final String CURL = "! curl -s http://127.0.0.1:8080/";

  /** Each of {@code expected} is a code, a colon, and a phrase of that finding's text. */
  private static void assertFindings(Result result, String... expected) {
    List<JsonNode> found =
        result.json().stream()
            .filter(record -> record.get("type").asText().equals("flow"))
            .flatMap(flow -> flow.path("findings").valueStream())
            .toList();
    assertEquals(expected.length, found.size(), result::out);
    for (String wanted : expected) {
      String[] parts = wanted.split(": ", 2);
      assertTrue(
          found.stream()
              .anyMatch(
                  one ->
                      one.get("code").asText().equals(parts[0])
                          && one.get("text").asText().contains(parts[1])),
          () -> wanted + " is not in " + found);
    }
    assertFalse(found.toString().matches(".*(:8080|nothing listens).*"), found::toString);
  }

  private void drop(String hook, String match) {
    shell(
        net,
        "nft 'table inet t { chain c { type filter hook %s priority 0; %s drop; }; }'"
            .formatted(hook, match));
  }

  private Child serve(String words) {
    net.start(inspect("tunnel keys DIR/keys")).finish().ok();
    return net.start(
            inspect("tunnel serve --listen 7000 --public 8080 --keys DIR/keys" + FLOWS + words))
        .awaitErr("listening on");
  }

  private Child expose(String words) {
    return net.start(inspect("tunnel expose --server 7000 --keys DIR/keys " + words + FLOWS))
        .awaitErr("connected to");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          3000 | refused: 127.0.0.1:3000, connection refused
          127.0.0.1:3001 --connect-timeout 1200ms | unanswered: 127.0.0.1:3001, timed out
          192.0.2.1:80 | unreachable: 192.0.2.1:80, no route to host
          unix://DIR/missing | refused: /missing, no such file
          unix://DIR/private | refused: /private, permission denied
          unix://DIR/full --connect-timeout 200ms | unanswered: /full, its backlog is full
          """)
  void aTargetThatCannotBeReachedIsNamedLiveAndInTheSavedFile(String target, String finding) {
    drop("input", "tcp dport 3001");
    script(
            net,
            """
            private, full = listen('private'), listen('full')
            os.chmod('private', 0o700)
            full.listen(0)
            waiting = dial('full')
            print('up')
            input()
            """)
        .awaitOut("up");
    Child proxy = proxy("8080 -w DIR/saved.pcapng --to " + target + FLOWS);
    shell(net, CURL);
    assertFindings(proxy.stop().ok(), finding);
    assertFindings(net.start(inspect("-r DIR/saved.pcapng" + FLOWS)).finish().ok(), finding);
  }

  @Test
  void aNameIsGivenWithItsAddressOrAsUnresolved() {
    Child tcp = proxyWithHosts("8080 --to app.test:3000" + FLOWS);
    Child udp = proxyWithHosts("udp://8080 --to app.test:3000" + FLOWS);
    String send = "; echo hello >/dev/udp/127.0.0.1/8080";
    shell(net, CURL + send);
    udp.awaitErr("refused a datagram");
    shell(net, ": >hosts; " + CURL + send);
    assertFindings(
        tcp.stop().ok(),
        "refused: app.test:3000 at 127.0.0.1:3000, connection refused",
        "unreachable: app.test:3000, the name does not resolve");
    assertFindings(
        udp.awaitErr("does not resolve").stop().ok(),
        "port_unreachable: udp://app.test:3000, it refused a datagram",
        "unreachable: udp://app.test:3000, the name does not resolve");
  }

  @ParameterizedTest
  @CsvSource({"192.0.2.1:53, no route to host", "127.0.0.1:53, operation not permitted"})
  void aDatagramThatCannotBeSentIsShownWithItsCause(String target, String cause) {
    drop("output", "udp dport 53");
    Child proxy = proxy("udp://8080 --to " + target + FLOWS);
    shell(net, "echo hello >/dev/udp/127.0.0.1/8080");
    Result result = proxy.awaitErr(cause).stop().ok().said("1 datagram dropped");
    assertFindings(result, "unreachable: " + target + ", " + cause);
  }

  @Test
  void theForwardProxyNamesItsRulesAndWhatItCouldNotRead() {
    Child proxy = proxy("8080 --connect --deny denied.test" + FLOWS);
    String curl = "curl -s --noproxy '' -x 127.0.0.1:8080 ";
    shell(net, curl + "denied.test && " + curl + "127.0.0.1:3000 && curl -s 127.0.0.1:8080");
    play(
        """
        target, client = listen(3001), dial(8080)
        client.sendall(b'POST http://127.0.0.1:3001/ HTTP/1.1\\r\\nTransfer-Encoding: chunked\\r\\n\\r\\nzz\\r\\n')
        assert is_reset(client)
        """);
    assertFindings(
        proxy.stop().ok(),
        "relay_failed: deny denied.test:80, so it answered 403",
        "refused: 127.0.0.1:3000, connection refused",
        "relay_failed: answered 400",
        "relay_failed: the end of a request's body");
  }

  @Test
  void aClientThatLeftWhileTheProxyWasFullIsNotBlamedOnTheTarget() {
    Child proxy = proxy("8080 --to 3000 --max-connections 1" + FLOWS);
    play(
        """
        server = listen(3000)
        first, target = pair(server, 8080)
        assert os.system('curl -s --max-time 0.5 http://127.0.0.1:8080/')
        first.close()
        target.close()
        assert read_all(server.accept()[0]).startswith(b'GET /')
        """);
    assertFindings(proxy.stop().ok(), "relay_failed: raise --max-connections");
  }

  @Test
  void aPeerThatVanishesDidNotAbort() {
    Child proxy = proxy("8080 --to 3000 --keep-alive 1s" + FLOWS);
    Child peers =
        script(
                net,
                "c, t = pair(listen(3000), 8080); c.sendall(b'!'); read(t, 1); print('up'); assert is_reset(c)")
            .awaitOut("up");
    drop("input", "tcp dport 3000");
    peers.finish().ok();
    assertFindings(proxy.stop().ok(), "peer_vanished: server 127.0.0.1:3000 stopped answering");
  }

  @ParameterizedTest
  @CsvSource({"3000, 3000", "unix://DIR/target, \"target\""})
  void aWriteAfterCloseIsOneWhetherOrNotTheWriterThenCloses(String target, String place) {
    Child proxy = proxy("8080 --to " + target + FLOWS);
    play(
        """
        server = listen(%s)
        for closes in (False, True):
            client, target = pair(server, 8080)
            target.close()
            read_all(client)
            os.kill(%2$d, 19)
            client.sendall(b'late')
            closes and client.close()
            os.kill(%2$d, 18)
            closes or until(lambda: client.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR))
        """
            .formatted(place, proxy.pid()));
    String late = "write_after_close: The client wrote after the server";
    assertFindings(proxy.stop().ok(), late, late);
  }

  @Test
  void theClosingAlertOfTlsIsNoWriteAfterClose() {
    Child proxy = proxy("8080 --to 3000" + FLOWS);
    shell(net, "openssl req -x509 -newkey ed25519 -nodes -subj /CN=x -keyout key -out cert 2>&1");
    play(
        """
        import ssl
        tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        tls.load_cert_chain('cert', 'key')
        server = listen(3000)

        def serve():
            with tls.wrap_socket(server.accept()[0], server_side=True) as target:
                target.sendall(target.recv(4))

        background(serve)
        client = ssl._create_unverified_context().wrap_socket(dial(8080))
        assert echoes(client)
        until(lambda: 'CLOSE-WAIT' in os.popen('ss -Htn dport = 8080').read())
        try:
            client.unwrap()
        except OSError:
            pass
        until(lambda: 'CLOSE-WAIT' not in os.popen('ss -Htn dport = 8080').read())
        """);
    assertFindings(proxy.stop().ok().said("1 reset"));
  }

  @Test
  void theServerNamesAMissingAgentItsTargetAndALostLink() {
    Child server = serve("");
    shell(net, CURL);
    Child agent = expose("unix://DIR/cible-é");
    shell(net, CURL);
    Child client =
        script(
                net,
                "echo(listen('cible-é')); c = dial(8080); assert echoes(c); print('up'); assert is_reset(c)")
            .awaitOut("up");
    agent.signal("KILL");
    client.finish().ok();
    assertFindings(
        server.stop().ok(),
        "relay_failed: No agent is connected",
        "refused: the agent's target unix://" + folder + "/cible-é, no such file",
        "relay_failed: link was lost");
  }

  @Test
  void bothEndsNameACutLinkAlsoForAClientThatCameAfterTheCut() {
    Child server = serve("");
    Child agent = expose("3000");
    Child client =
        script(
                net,
                "echo(listen(3000)); c = dial(8080); assert echoes(c); print('up'); assert is_reset(c)")
            .awaitOut("up");
    drop("input", "tcp sport . tcp dport { 7000 . 0-65535, 7001-65535 . 7000 }");
    shell(net, CURL);
    client.finish().ok();
    String cut = "relay_failed: link was lost, nothing heard for 10 s";
    assertFindings(server.stop().ok(), cut, cut);
    assertFindings(agent.awaitErr("lost the link").stop().ok(), cut);
  }

  @Test
  void whatTheAgentDoesIsNamedAtBothEnds() {
    Child server = serve("");
    Child agent = expose("3000 --max-connections 1 --idle-timeout 3s");
    play(
        """
        server = listen(3000)
        client, target = pair(server, 8080)
        assert is_refused(8080) and is_reset(client)
        client, target = pair(server, 8080)
        target.close()
        read_all(client)
        client.sendall(b'late')
        until(lambda: client.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR))
        """);
    for (Child end : List.of(agent, server)) {
      assertFindings(
          end.stop().ok(),
          "relay_failed: raise --max-connections of tunnel expose",
          "relay_failed: raise --idle-timeout",
          "write_after_close: The client wrote after the server");
    }
  }

  @Test
  void aStoppingAgentIsNotADeadTarget() {
    Child server = serve("");
    Child agent = expose("3000 --drain 60s");
    Child client =
        script(
                net,
                "echo(listen(3000)); c = dial(8080); assert echoes(c); print('up'); sys.stdin.read(); c.shutdown(1); read_all(c)")
            .awaitOut("up");
    agent.signal("TERM").awaitErr("stopping");
    shell(net, CURL);
    client.finish().ok();
    assertFindings(server.stop().ok(), "relay_failed: The agent is stopping");
  }
}
