package dev.inspect.cli.relay;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.inspect.cli.support.Child;
import dev.inspect.cli.support.Result;
import java.util.List;
import org.junit.jupiter.api.Test;

class UdpProxyIT extends RelayFixture {
  private static final String PEERS =
      """
      def udp(host, port, bind=False):
          peer = socket.socket(socket.AF_INET6 if ':' in host else socket.AF_INET, socket.SOCK_DGRAM)
          (peer.bind if bind else peer.connect)((host, port))
          return peer

      def exchange(client, data):
          client.send(data)
          got, session = target.recvfrom(65535)
          target.sendto(got[::-1], session)
          assert client.recv(65535) == data[::-1]
          return session
      """;

  @Test
  void keepsClientsAndDatagramsApartUntilTheyIdle() {
    Child proxy = proxy("udp://8080 --to 3000 --idle-timeout 2s --format json");
    long before = descriptors(proxy);
    play(
        PEERS
            + """
            target = udp('127.0.0.1', 3000, bind=True)
            one, two = udp('127.0.0.1', 8080), udp('127.0.0.1', 8080)
            assert exchange(one, b'one') != exchange(two, b'two')
            assert exchange(one, b'') == exchange(one, noise(65507))
            """);
    awaitDescriptors(proxy, before);
    Result result =
        proxy.stop().ok().said("2 UDP sessions", "65513 bytes from", "2 timed out idle");
    assertEquals(List.of("one", "eno", "two", "owt"), result.values("payload_text").subList(0, 4));
  }

  @Test
  void repliesFromTheAddressThatWasCalledAndEvictsTheOldestSession() {
    for (String any : List.of("0.0.0.0", "[::]")) {
      Child proxy = proxy("udp://" + any + ":8080 --to [::1]:3000 -q --max-connections 2");
      play(
          PEERS
              + """
            target = udp('::1', 3000, bind=True)
            clients = [udp(host, 8080) for host in ('127.0.0.1', '127.0.0.9', '127.0.0.9')]
            for client in clients:
                assert exchange(client, b'first') == exchange(client, b'')
            """);
      proxy.stop().ok().said("3 UDP sessions", "1 session evicted");
    }
  }

  @Test
  void aDeadTargetGivesAFinding() {
    for (String target : List.of("127.0.0.1", "[::1]")) {
      Child proxy =
          proxy("udp://8080 --to " + target + ":3000 --show flows --format json -w DIR/f");
      shell(net, "echo hello >/dev/udp/127.0.0.1/8080");
      Result result = proxy.awaitErr("refused a datagram").stop().ok();
      assertEquals(List.of("port_unreachable"), ProxyIT.findings(result));
      String good = "icmp.checksum.status == 1 || icmpv6.checksum.status == 1";
      assertEquals("1", shell(net, "tshark -r f -Y '" + good + "' | wc -l"));
    }
  }
}
