package dev.inspect.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.inspect.cli.support.Child;
import dev.inspect.cli.support.Namespace;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class EchoIT {
  /** A connected client, which sees a refusal or a wrong source, and counts surplus replies. */
  private static final String CLIENT =
      """
      import os, socket
      for address in %s:
          family, _, _, _, where = socket.getaddrinfo(address, 8080, type=socket.SOCK_DGRAM)[0]
          s = socket.socket(family, socket.SOCK_DGRAM)
          s.settimeout(20)
          s.connect(where)
          for size in (0, 1, 1472, 1473, 9000, 65000, 2):
              payload = os.urandom(size)
              s.send(payload)
              assert s.recv(70000) == payload, (address, size)
      """;

  private final Namespace host = new Namespace();
  private final Namespace peer = new Namespace();

  @AfterEach
  void close() {
    host.close();
    peer.close();
  }

  private Child echo(String iface, String... more) {
    return host.listen(
        Stream.concat(Stream.of("--iface", iface, "--udp", "8080", "--echo"), Stream.of(more))
            .toArray(String[]::new));
  }

  @Test
  void answersOnLoopback() {
    host.connect(peer, "wire", 1);
    Child inspect = echo("lo");
    host.python(CLIENT.formatted("['127.0.0.1', '127.0.0.9', '::1', '10.1.0.1', 'fe80::1%wire']"))
        .finish()
        .ok();
    assertEquals(
        "socat", host.shell("printf socat | socat -t 20 - UDP6:[::1]:8080,readbytes=5").ok().out());
    assertEquals("nc", host.shell("printf nc | nc -u -W1 127.0.0.1 8080").ok().out());
    inspect.stop().ok().said("0 dropped, 37 replies sent\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"wire", "any"})
  void answersAcrossALinkFromTheAddressThatWasAsked(String iface) {
    host.connect(peer, "wire", 1);
    Child inspect = echo(iface, "-q");
    host.shell("ip address add 10.1.0.7/24 dev wire && sleep 0.2").ok();
    peer.python(CLIENT.formatted("['10.1.0.1', '10.1.0.7', 'fd00:1::1', 'fe80::1%wire']"))
        .finish()
        .ok();
    inspect.stop().ok().said("28 replies sent\n");
  }

  /** A port whose address is not the bridge's takes the bridge's frames to be for another host. */
  @ParameterizedTest
  @CsvSource({
    "'', seen before on another interface",
    "address 02:00:00:00:00:aa, for another hardware address"
  })
  void aDatagramSeenOnABridgeAndOnItsPortIsAnsweredOnce(String address, String why) {
    host.connect(peer, "wire", 1);
    host.shell(
            "ip address flush wire && ip link add br0 "
                + address
                + " up type bridge && ip link set wire master br0 && ip address add 10.1.0.1/24 dev br0")
        .ok();
    peer.shell("ping -c1 -w20 10.1.0.1").ok();
    Child inspect = echo("any", "-q");
    peer.python(CLIENT.formatted("['10.1.0.1']")).finish().ok();
    inspect.stop().ok().said("7 replies sent, 7 skipped (" + why);
  }

  @ParameterizedTest
  @ValueSource(strings = {"127.0.0.1", "::1"})
  void aSegmentedSendIsEchoedAsItsDatagrams(String address) {
    Child inspect = echo("lo", "-q");
    host.python(
            """
            import os, socket
            s = socket.socket(socket.getaddrinfo("ADDRESS", 8080)[0][0], socket.SOCK_DGRAM)
            s.settimeout(20)
            s.connect(("ADDRESS", 8080))
            for size, payload in (1000, os.urandom(3500)), (0, bytes(3000)), (2, bytes(6)):
                s.setsockopt(socket.SOL_UDP, 103, size)  # UDP_SEGMENT
                s.send(payload)
                size = size or len(payload)
                for at in range(0, len(payload), size):
                    assert s.recv(9000) == payload[at:at + size], (size, at)
            """
                .replace("ADDRESS", address))
        .finish()
        .ok();
    inspect.stop().ok().said("8 replies sent\n");
  }

  @Test
  void answersWhatAFirewallKeepsFromItsSocket() {
    host.shell(
            "nft 'add table inet f; add chain inet f in { type filter hook input priority 0; }; add rule inet f in udp dport 8080 drop'")
        .ok();
    Child inspect = echo("lo", "-q");
    host.python(CLIENT.formatted("['127.0.0.1']")).finish().ok();
    inspect.stop().ok().said("7 replies sent\n");
  }

  @Test
  void skipsWhatWouldMakeALoopOrAReflector() {
    host.connect(peer, "wire", 1);
    peer.shell("ip route add 10.2.0.0/24 via 10.1.0.1 && ping -c1 -w20 10.1.0.1").ok();
    Child inspect = echo("wire", "--snaplen", "200", "--echo-rate", "5");
    peer.python(
            """
            import socket
            def send(port, address, payload=b"x"):
                s = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
                s.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
                s.bind(("", port))
                s.sendto(payload, (address, 8080))
            send(8080, "10.1.0.1")
            send(7, "10.1.0.1")
            send(0, "10.1.0.255")
            send(0, "10.2.0.5")
            send(0, "10.1.0.1", b"x" * 300)
            raw = socket.socket(socket.AF_INET, socket.SOCK_RAW, socket.IPPROTO_UDP)
            raw.sendto(bytes.fromhex("04d21f90000a12346869"), ("10.1.0.1", 0))
            for _ in range(50): send(0, "10.1.0.1")
            send(7, "10.1.0.1", b"last")
            """)
        .finish()
        .ok();
    inspect
        .awaitOut("last")
        .stop()
        .ok()
        .said(
            "1 skipped (truncated)",
            "1 skipped (corrupt)",
            "1 skipped (broadcast or multicast)",
            "1 skipped (not addressed to this host)",
            "1 skipped (from a watched port)",
            "2 skipped (from an echo-like service)",
            "skipped (over the rate limit)");
  }

  @Test
  void refusesAPortThatAnotherProgramOwns() {
    host.start("exec socat -d -d -u UDP6-RECV:8080,bind=[::1],reuseaddr /dev/null")
        .awaitErr("starting data transfer");
    host.shell("./inspect -i lo --udp 8080 --echo").failed(1, "another program owns UDP port 8080");
  }
}
