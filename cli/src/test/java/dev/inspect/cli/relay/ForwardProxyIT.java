package dev.inspect.cli.relay;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.cli.support.Child;
import dev.inspect.cli.support.Result;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Test;

class ForwardProxyIT extends RelayFixture {
  private static final String PEERS =
      """
      def get(url, method='GET', more=''):
          return f'{method} {url} HTTP/1.1\\r\\nHost: other.test\\r\\n{more}\\r\\n'.encode()

      def status(request):
          with dial(8080) as client:
              client.sendall(request)
              return int(read(client, 12)[9:])
      """;

  /** Starts a proxy for which only the names in a hosts file of the test's own exist. */
  private Child forward(String words) throws IOException {
    Files.writeString(
        folder.resolve("hosts"),
        """
        127.0.0.1 localhost good.test www.good.test bad.good.test notgood.test
        127.0.0.9 inner.good.test
        """);
    String hosts = "INSPECT_JAVA_OPTIONS=-Djdk.net.hosts.file=" + folder.resolve("hosts");
    return net.start(prefixed(inspect("proxy 8080 --connect " + words), "env", hosts))
        .awaitErr("listening on");
  }

  @Test
  void carriesCurlsHttpAndLeavesTlsUntouched() throws IOException {
    shell(
        net,
        "head -c 3000000 /dev/urandom >body && openssl req -x509 -newkey ec -pkeyopt"
            + " ec_paramgen_curve:P-256 -nodes -subj /CN=good.test -keyout tls.key -out tls.pem");
    String sites =
        """
        import ssl
        tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        tls.load_cert_chain('tls.pem', 'tls.key')
        website(80), website(81), website(443, tls=tls)
        print('up')
        input()
        """;
    script(net, sites).awaitOut("up");
    Child proxy = forward("-w DIR/saved.pcapng -q");
    String curl = "no_proxy= http_proxy=localhost:8080 HTTPS_PROXY=localhost:8080 curl -sS ";
    String digest = shell(net, "sha256sum <body | cut -c1-64");

    String chunked = "-H 'Transfer-Encoding: chunked' --data-binary @body http://good.test/up?x=1";
    String page = shell(net, curl + chunked);
    assertTrue(page.startsWith("80 /up?x=1 good.test ") && page.endsWith(digest), page);
    assertFalse(page.contains("Proxy-"), page);
    assertEquals(
        "80 /a\n81 /b\n81 /c\n80 /d",
        shell(net, curl + "good.test/a good.test:81/{b,c} good.test/d | cut -d' ' -f1,2"));
    String secure = shell(net, curl + "--cacert tls.pem --data-binary @body https://good.test/s");
    assertTrue(secure.startsWith("443 /s ") && secure.endsWith(digest), secure);

    proxy.stop().ok();
    String names = "tshark -r saved.pcapng -Y tls.handshake.type==1 -T fields -e tcp.dstport -e ";
    assertEquals("443\tgood.test", shell(net, names + "tls.handshake.extensions_server_name"));
  }

  @Test
  void judgesTheRealDestination() throws IOException {
    Child proxy =
        forward(
            "--allow .good.test:80,[::1]:80,127.0.0.0/24:81 --deny bad.*,127.0.0.9,127.0.0.1:81");
    play(
        PEERS
            + """
            logs = website(80, '0.0.0.0'), website(80, '::1'), website(81, '0.0.0.0')
            allowed = 'good.test:80', 'WWW.Good.Test.:80', '[0:0::1]:80', '127.0.0.2:81'
            denied = ('notgood.test:80', 'good.test:81', 'BAD.good.test.:80', 'inner.good.test:80',
                '127.0.0.1:80', 'unknown.test:80', 'localhost:81', '0.0.0.0:81', '127.1:81',
                '2130706433:81', '[::ffff:127.0.0.9]:81', '[::ffff:7f00:1]:81')
            doubtful = 'good.test@notgood.test:80', 'good.test%2e:80', 'good.test:65616', ':80'
            for places, code in (allowed, 200), (denied, 403), (doubtful, 400):
                for place in places:
                    assert status(get(f'http://{place}/')) == code, place
                    assert status(get(place, 'CONNECT')) == code, place
            assert sum(map(len, logs)) == len(allowed)
            """);
    Result result = proxy.stop().ok().said("24 requests denied", "8 bad requests");
    assertTrue(result.out().contains("CONNECT notgood.test:80"), result::out);
  }

  @Test
  void judgesEachRequestOnAConnectionAndNeverABody() throws IOException {
    Child proxy = forward("--deny notgood.test -q");
    play(
        PEERS
            + """
            first, second = website(80), website(81)
            inner = get('http://notgood.test/inside')
            client = dial(8080)
            client.sendall(
                get('http://good.test/1', 'HEAD')
                + get('http://good.test/2', 'POST', f'Content-Length: {len(inner)}\\r\\n') + inner
                + get('http://good.test:81/3', more='Connection: Upgrade\\r\\nUpgrade: h2c\\r\\n')
                + get('http://notgood.test:81/4')
                + get('http://good.test/5'))
            answer = read_all(client)
            assert answer.count(b' 200 OK') == 3 and answer.count(b' 403 ') == 1, answer
            assert b'81 /3 good.test:81 ' in answer, answer
            assert (first, second) == (['/1', '/2'], ['/3'])
            """);
    proxy.stop().ok().said("1 connection,", "1 request denied");
  }

  @Test
  void passesEarlyBytesUpgradesAndHalfCloses() throws IOException {
    Child proxy = forward("--show flows --format json");
    play(
        PEERS
            + """
            server = listen(80)
            client = dial(8080)
            send_and_finish(client, get('good.test:80', 'CONNECT') + b'early')
            with server.accept()[0] as target:
                assert read_all(target) == b'early'
                target.sendall(b'late')
            assert read_all(client) == b'HTTP/1.1 200 Connection established\\r\\n\\r\\nlate'

            client = dial(8080)
            client.sendall(get('http://good.test/', more='Connection: Upgrade\\r\\nUpgrade: x\\r\\n'))
            with server.accept()[0] as target:
                assert target.recv(999).startswith(b'GET / HTTP/1.1')
                switch = b'HTTP/1.1 101 Switching\\r\\nUpgrade: x\\r\\n\\r\\n\\xff'
                target.sendall(switch)
                assert read(client, len(switch)) == switch
                send_and_finish(client, b'\\0not HTTP')
                assert read_all(target) == b'\\0not HTTP'
            assert read_all(client) == b''
            """);
    assertEquals(List.of(), ProxyIT.findings(proxy.stop().ok().said("2 connections")));
  }

  @Test
  void answersWhatItCannotServeAndLeaksNothing() throws IOException {
    Child proxy = forward("--show flows --format json");
    long before = descriptors(proxy);
    play(
        PEERS
            + """
            assert status(get('http://good.test:9/')) == 502
            assert status(get('unknown.test:443', 'CONNECT')) == 502
            website(80)
            for bad in (get('/'), get('https://good.test/'), b'\\x16\\x03\\x01 junk\\r\\n\\r\\n',
                    get('http://good.test/', more='X: ' + 'y' * 70000 + '\\r\\n'),
                    get('http://good.test/', 'POST', 'Content-Length: 1\\r\\nContent-Length: 2\\r\\n')):
                assert status(bad) == 400, bad[:40]
            request = get('http://good.test/', 'POST', 'Transfer-Encoding: chunked\\r\\n') + b'1\\r\\na\\r\\nzz\\r\\n'
            for cut in range(len(request)):
                for end in abort, socket.socket.close:
                    client = dial(8080)
                    client.sendall(request[:cut])
                    end(client)
            client = dial(8080)
            client.sendall(request)
            assert is_reset(client)
            assert status(get('http://good.test/')) == 200
            """);
    awaitDescriptors(proxy, before);
    assertEquals("refused", ProxyIT.findings(proxy.stop().ok()).get(0));
  }
}
