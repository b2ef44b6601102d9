package dev.inspect.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inspect.cli.support.Child;
import dev.inspect.cli.support.Inspect;
import dev.inspect.cli.support.Namespace;
import dev.inspect.cli.support.Result;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A host with a container on a bridge, a way out, and NAT. */
class ContainerHostIT {
  /** Reads 50,000 bytes from each connection and sends 7; answers a DNS query with no records. */
  private static final String SERVER =
      """
      import select, socket
      tcp = socket.create_server(("::", 8080), family=socket.AF_INET6, dualstack_ipv6=True)
      udp = socket.socket(socket.AF_INET6, socket.SOCK_DGRAM)
      udp.bind(("::", 8080))
      dns = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
      dns.bind(("127.0.0.11", 5300))
      print("ready")
      while True:
          for ready in select.select([tcp, udp, dns], [], [])[0]:
              if ready is tcp:
                  with tcp.accept()[0] as client:
                      client.recv(50000, socket.MSG_WAITALL)
                      client.sendall(b"thanks\\n")
                      client.recv(1)
              else:
                  data, peer = ready.recvfrom(9000)
                  ready.sendto(data[:2] + b"\\x81\\x80" + data[4:] if ready is dns else b"ok", peer)
      """;

  private static final String CLIENT =
      """
      import socket
      def call(address, port=8080):
          with socket.create_connection((address, port), 20) as s:
              s.sendall(bytes(50000))
              s.recv(7)
              s.shutdown(socket.SHUT_WR)
              s.recv(1)
      def send(address):
          s = socket.socket(socket.getaddrinfo(address, 1)[0][0], socket.SOCK_DGRAM)
          s.settimeout(20)
          for size in 10, 10, 4000:
              s.sendto(bytes(size), (address, 8080))
              s.recv(9)
      """;

  private final Namespace host = new Namespace();
  private final Namespace container = new Namespace();
  private final Namespace outside = new Namespace();

  @AfterEach
  void close() {
    List.of(host, container, outside).forEach(Namespace::close);
  }

  private void build() {
    host.connect(container, "port", 1);
    host.connect(outside, "uplink", 2);
    host.shell(
            """
            set -e
            ip address flush port
            ip link add br0 address 02:00:00:00:00:aa up type bridge
            ip link set port master br0
            ip address add 10.1.0.1/24 dev br0
            ip address add fd00:1::1/64 dev br0 nodad
            ip link set uplink gso_max_segs 1
            echo 1 | tee /proc/sys/net/ipv4/ip_forward /proc/sys/net/ipv6/conf/all/forwarding
            nft -f - <<END
            table ip nat {
              chain in { type nat hook prerouting priority -100; ip daddr 10.96.0.7 dnat to 10.2.0.2; }
              chain out { type nat hook postrouting priority 100; ct status dnat masquerade; }
            }
            END
            """)
        .ok();
    outside.shell("ip route add default via 10.2.0.1 && ip route add default via fd00:2::1").ok();
    container
        .shell(
            "ip route add default via 10.1.0.1 && ip route add default via fd00:1::1 && ping -c1 -w20 10.2.0.2 && ping -c1 -w20 fd00:2::2")
        .ok();
    outside.python(SERVER).awaitOut("ready");
  }

  private static List<String> flows(Result result) {
    return result.json().stream()
        .filter(record -> record.get("type").asText().equals("flow"))
        .map(ContainerHostIT::gist)
        .sorted()
        .toList();
  }

  private static String gist(JsonNode flow) {
    return String.join(
        " ",
        flow.get("proto").asText(),
        flow.get("src").asText(),
        flow.get("dst").asText(),
        flow.get("bytes_sent") + "/" + flow.get("bytes_received"),
        flow.findValuesAsText("code").toString());
  }

  @ParameterizedTest
  @ValueSource(strings = {"-i any", "-i port -i br0 -i uplink"})
  void whatCrossesTheHostIsSavedEachTimeAndCountsOnce(String interfaces, @TempDir Path folder) {
    build();
    String file = folder.resolve("saved.pcapng").toString();
    Child inspect =
        host.listen(
            (interfaces + " --udp 8080 --tcp 8080 --show flows --format json -w " + file)
                .split(" "));
    container
        .python(CLIENT + "for to in '10.2.0.2', 'fd00:2::2', '10.96.0.7': call(to); send(to)")
        .finish()
        .ok();
    List<String> expected =
        List.of(
            "tcp 10.1.0.2 10.2.0.2 50000/7 []",
            "tcp 10.1.0.2 10.96.0.7 50000/7 []",
            "tcp 10.2.0.1 10.2.0.2 50000/7 []",
            "tcp fd00:1::2 fd00:2::2 50000/7 []",
            "udp 10.1.0.2 10.2.0.2 4020/6 []",
            "udp 10.1.0.2 10.96.0.7 4020/6 []",
            "udp 10.2.0.1 10.2.0.2 4020/6 []",
            "udp fd00:1::2 fd00:2::2 4020/6 []");
    assertEquals(expected, flows(inspect.stop().ok().said("counted once")));
    assertEquals(
        expected, flows(Inspect.run("-r", file, "--show", "flows", "--format", "json").ok()));

    String replies = "udp and src port 8080 and ip6";
    List<JsonNode> packets = Inspect.run("-r", file, "--format", "json", replies).ok().json();
    assertEquals(9, packets.size());
    assertEquals(
        6, packets.stream().filter(packet -> packet.path("duplicate").asBoolean()).count());

    host.python(SERVER).awaitOut("ready");
    host.start(
            Inspect.command(
                "replay", file, "--to", "127.0.0.1:8080", "--udp", "8080", "--host", "fd00:2::2"))
        .finish()
        .ok()
        .said("3 datagrams sent");
  }

  /** With br_netfilter, the bridge shows one address translated and the other not yet. */
  @Test
  void aServiceOnTheSameBridgeIsTwoWholeFlows() {
    build();
    outside.shell("ip address flush uplink && ip address add 10.1.0.3/24 dev uplink").ok();
    host.shell(
            "ip address flush uplink && ip link set uplink master br0 && nft insert rule ip nat in ip daddr 10.96.0.7 dnat to 10.1.0.3")
        .ok();
    Child inspect =
        host.listen(
            "-i", "any", "--udp", "8080", "--tcp", "8080", "--show", "flows", "--format", "json");
    container.python(CLIENT + "call('10.96.0.7'); send('10.96.0.7')").finish().ok();
    assertEquals(
        List.of(
            "tcp 10.1.0.1 10.1.0.3 50000/7 []",
            "tcp 10.1.0.2 10.96.0.7 50000/7 []",
            "udp 10.1.0.1 10.1.0.3 4020/6 []",
            "udp 10.1.0.2 10.96.0.7 4020/6 []"),
        flows(inspect.stop().ok()));
  }

  @Test
  void aRedirectInTheOutputHookIsOneFlowWithBothAddresses() {
    host.shell(
            """
            ip address add 10.1.0.1/16 dev lo && ip route add 10.96.0.0/16 dev lo src 10.1.0.1 && nft -f - <<END
            table ip nat {
              chain out {
                type nat hook output priority -100
                tcp dport 80 redirect to :8080
                udp dport 53 dnat to 127.0.0.11:5300
                udp dport 81 redirect to :9
              }
            }
            END
            """)
        .ok();
    host.python(SERVER).awaitOut("ready");
    Child inspect = host.listen("-i", "any", "--show", "flows", "--format", "json");
    host.python(CLIENT + "call('10.96.0.7', 80)").finish().ok();
    host.shell("dig +noedns @127.0.0.11 db.test && echo hi >/dev/udp/10.96.0.7/81").ok();
    Result result = inspect.stop().ok();
    assertEquals(
        List.of(
            "tcp 10.1.0.1 127.0.0.1 50000/7 []",
            "udp 10.1.0.1 127.0.0.1 3/0 [port_unreachable]",
            "udp 127.0.0.1 127.0.0.11 25/25 []"),
        flows(result));
    for (String other : List.of("\"10.96.0.7\",\"dport\":80}", "\"127.0.0.11\",\"dport\":53}")) {
      assertTrue(result.out().contains(other), result.out());
    }
  }

  @Test
  void anInnerVlanTagOnAnyHidesNothingFromAFilter() {
    host.connect(container, "port", 1);
    Child inspect = host.listen("-i", "any", "--udp", "8080", "--count", "1", "--format", "json");
    container
        .python(
            """
            import socket
            s = socket.socket(socket.AF_PACKET, socket.SOCK_RAW)
            s.bind(("port", 0))
            s.send(bytes.fromhex("020000000002 020000000001 88a8 0064 8100 000a 0800"
                "4500001e 00010000 401166cc 0a000001 0a000002 04d21f90 000a5f0c 6869"))
            """)
        .finish()
        .ok();
    assertEquals(List.of("hi"), inspect.finish().ok().values("payload_text"));
  }
}
