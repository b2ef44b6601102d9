package dev.inspect.cli.relay;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.cli.support.Child;
import dev.inspect.cli.support.Result;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Both ends of a tunnel on one machine. */
class TunnelIT extends RelayFixture {
  private static final String SERVE = "tunnel serve --listen 7000 --public 8080 --keys DIR/keys ";
  private static final String EXPOSE = "tunnel expose --server 7000 --keys DIR/keys ";

  @BeforeEach
  void makeKeys() {
    net.start(inspect("tunnel keys DIR/keys")).finish().ok();
  }

  private Child serve(String words) {
    return net.start(inspect(SERVE + words)).awaitErr("listening on");
  }

  private Child expose(String words) {
    return net.start(inspect(EXPOSE + words)).awaitErr("connected to");
  }

  @Test
  void keysArePrivateStandardAndNeverOverwritten() {
    assertEquals(
        "600 agent.key\n600 agent.pem\n600 ca.pem\n600 server.key\n600 server.pem",
        shell(net, "cd keys && stat -c '%a %n' *"));
    String verify = "openssl verify -x509_strict -CAfile keys/ca.pem -purpose ";
    shell(net, verify + "sslserver keys/server.pem && " + verify + "sslclient keys/agent.pem");
    String before = shell(net, "rm keys/ca.pem && sha256sum keys/*");
    net.start(inspect("tunnel keys DIR/keys")).finish().failed(1, "never overwritten");
    assertEquals(before, shell(net, "sha256sum keys/*"));
    net.start(inspect(SERVE + "-q")).finish().failed(1, "ca.pem is missing");
  }

  @Test
  void passesOnHalfClosesResetsAndRefusals() {
    String flows = "--show flows --format json";
    Child server = serve(flows);
    Child agent = expose("3000 " + flows);
    play(
        """
        assert is_refused(8080)
        target = listen(3000)
        check_half_close(target, 8080)
        check_reset(target, 8080)
        """);
    for (Child end : List.of(agent, server)) {
      Result result = end.stop().ok().said("7 connections");
      assertEquals(
          List.of("refused", "reset", "reset", "reset", "reset"), ProxyIT.findings(result));
      assertEquals(List.of("0", "3000000", "3000000"), result.values("bytes_sent").subList(0, 3));
    }
  }

  @Test
  void stalledClientsStallNoOthersAndNothingLeaks() throws Exception {
    shell(net, "for way in r w; do echo 4096 65536 262144 >/proc/sys/net/ipv4/tcp_${way}mem; done");
    Child server = serve("-q");
    Child agent = expose("3000 -q");
    long serverBefore = descriptors(server);
    long agentBefore = descriptors(agent);
    play(
        """
        server = listen(3000)
        stalled = crowd(server, 8080, 2_000)[:200]
        sent = fill([target for _, target in stalled], 16 << 20)
        check_half_close(server, 8080)
        churn(server, 8080, 10_000)
        for (client, target), count in zip(stalled, sent):
            target.close()
            assert read_all(client) == b'x' * count
        """);
    awaitDescriptors(server, serverBefore);
    awaitDescriptors(agent, agentBefore);
    assertTrue(peakMegabytes(server) < 256 && peakMegabytes(agent) < 256);
    assertFalse(agent.stop().ok().said("12002 connections").err().contains("lost"), agent::err);
  }

  @Test
  void strangersGetNothingAndCannotDisplaceTheAgent() {
    net.start(inspect("tunnel keys DIR/other")).finish().ok();
    Child server = serve("-q");
    Child agent = expose("unix://DIR/target -q");
    net.start(inspect(EXPOSE.replace("DIR/keys", "DIR/other") + "3000"))
        .finish()
        .said("same run of tunnel keys");
    play(
        """
        import ssl
        echo(listen('target'))
        client = dial(8080)

        def greeting(identity=None, version=ssl.TLSVersion.TLSv1_3):
            tls = ssl.create_default_context(cafile='keys/ca.pem')
            tls.check_hostname = False
            tls.maximum_version = version
            if identity:
                tls.load_cert_chain(identity + '.pem', identity + '.key')
            try:
                return tls.wrap_socket(dial(7000)).recv(14)
            except (ssl.SSLError, ConnectionError):
                return b''

        assert greeting() == greeting('other/agent') == greeting('keys/server') == b''
        assert greeting('keys/agent', ssl.TLSVersion.TLSv1_2) == b''
        assert greeting('keys/agent') == b'PRI * HTTP/2.0'
        silent = [dial(7000) for _ in range(200)]
        assert echoes(client)
        assert all(read_all(stranger) == b'' for stranger in silent)
        assert echoes(client) and echoes(dial(8080))
        """);
    assertFalse(agent.stop().ok().err().contains("lost"), agent::err);
    server.stop().ok().said("206 unauthenticated peers turned away");
  }

  @Test
  void anAgentTrustsNoOtherAgentAsItsServer() {
    shell(
        net,
        "cp -a keys stolen && cd stolen && cp agent.pem server.pem && cp agent.key server.key");
    net.start(inspect(SERVE.replace("DIR/keys", "DIR/stolen") + "-q")).awaitErr("listening on");
    assertEquals(1, net.start(inspect(EXPOSE + "3000")).finish().said("TLS with").exit());
  }

  @Test
  void aNewAgentReplacesAFrozenOneWhichThenStaysAway() {
    Child server = serve("-q");
    Child frozen = expose("3000 -q");
    Child client =
        script(
                net,
                """
                echo(listen(3000))
                client = dial(8080)
                assert echoes(client)
                print('served')
                assert is_reset(client)
                """)
            .awaitOut("served");
    frozen.signal("STOP");
    expose("3001 -q");
    client.finish().ok();
    server.awaitErr("replacing");
    assertEquals(1, frozen.signal("CONT").finish().said("replaced").exit());
    play("echo(listen(3001)); assert echoes(dial(8080))");
  }

  @Test
  void eitherEndDrainsWhenStopped() {
    Child server = serve("-q --drain 60s");
    for (boolean agentStops : List.of(true, false)) {
      Child agent = expose("3000 -q --drain 60s");
      Child stopping = agentStops ? agent : server;
      Child peers =
          script(
                  net,
                  """
                  client, target = pair(listen(3000), 8080)
                  send_and_finish(client, b'request')
                  assert read_all(target) == b'request'
                  print('asked')
                  sys.stdin.read()
                  background(send_and_finish, target, noise(9_000_000))
                  assert read_all(client) == noise(9_000_000)
                  """)
              .awaitOut("asked");
      stopping.signal("TERM").awaitErr("stopping");
      peers.finish().ok();
      assertFalse(stopping.finish().ok().err().contains("cut"), stopping::err);
    }
  }
}
