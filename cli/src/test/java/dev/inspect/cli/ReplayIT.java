package dev.inspect.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.cli.support.Child;
import dev.inspect.cli.support.Inspect;
import dev.inspect.cli.support.Namespace;
import dev.inspect.cli.support.Result;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReplayIT {
  private static final String SERVER =
      """
      import socket
      s = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
      s.bind(("127.0.0.1", 9000))
      print("ready")
      while True:
          data, client = s.recvfrom(70000)
          print(client[1], len(data))
          s.sendto(data.upper(), client)
      """;

  private final Namespace host = new Namespace();

  @AfterEach
  void close() {
    host.close();
  }

  @Test
  void clientsPayloadsReachAServerEachFromItsOwnSocketWithoutRoot() {
    Child server = host.python(SERVER).awaitOut("ready");
    String sample = Inspect.publicCopy() + "/share/inspect/samples/udp6-echo.pcap";
    Result result =
        host.start(
                Inspect.asNobody(
                    "replay", sample, "--to", "9000", "--loop", "2", "--format", "json"))
            .finish()
            .ok();
    result.said("6 replies, 6 datagrams sent");
    List<String> once =
        List.of("HELLO WORLD", "HéLLO, WöRLD", "{\"SENSOR\":\"T1\",\"CELSIUS\":21.5}");
    assertEquals(
        Stream.of(once, once).flatMap(List::stream).toList(), result.values("payload_text"));
    assertEquals(3, server.out().lines().skip(1).distinct().count());
    List<Instant> times = result.values("time").stream().map(Instant::parse).toList();
    assertTrue(
        Duration.between(times.get(3), times.get(5)).toMillis() > 100,
        "the recording's pauses were kept");
  }

  @Test
  void fragmentedDatagramsArriveWhole() {
    Child server = host.python(SERVER).awaitOut("ready");
    host.shell(
            "./inspect replay samples/fragments.pcap --to 127.0.0.1:9000 --udp 8080 --speed max -q")
        .ok()
        .said("3 datagrams sent");
    assertEquals(
        List.of("3000", "3000", "19"),
        server.out().lines().skip(1).map(line -> line.split(" ", -1)[1]).toList());
  }

  @ParameterizedTest
  @ValueSource(strings = {"10.1.0.2", "10.1.0.255", "255.255.255.255"})
  void repliesShowWhereTheyCameFromAndABroadcastIsSent(String target) {
    try (Namespace peer = new Namespace()) {
      host.connect(peer, "wire", 1);
      host.shell("ip route add default dev wire").ok();
      peer.shell("ip addr add 10.1.0.3/24 dev wire").ok();
      peer.python(
              """
              import socket
              s, other = (socket.socket(type=socket.SOCK_DGRAM) for _ in range(2))
              s.bind(("", 9000))
              other.bind(("10.1.0.3", 9001))
              print("ready")
              while True:
                  other.sendto(*s.recvfrom(70000))
              """)
          .awaitOut("ready");
      assertEquals(
          Collections.nCopies(3, "10.1.0.3\t9001\t10.1.0.1"),
          host.start(
                  Inspect.command(
                      "replay",
                      Inspect.sample("udp6-echo.pcap"),
                      "--to",
                      target + ":9000",
                      "--speed=max",
                      "--wait=100s",
                      "--fields=src,sport,dst"))
              .awaitOut(text -> text.lines().count() == 3)
              .stop()
              .ok()
              .lines());
    }
  }

  @Test
  void aClosedPortIsReported() {
    host.shell("./inspect replay samples/udp6-echo.pcap --to 9000 --speed max")
        .ok()
        .said("3 datagrams sent, 3 refused");
  }

  @Test
  void aCaptureWithNoDatagramToSendIsAFailure() {
    Result result = host.shell("./inspect replay samples/http.pcap --to 9000");
    assertEquals(1, result.said("15 TCP packets skipped", "--side client --format raw").exit());
  }

  @ParameterizedTest
  @ValueSource(strings = {"10.1.0.2", "[fd00:1::2]", "10.2.0.2"})
  void offloadedChecksumsAreFinishedSoThatTheReceiverTakesThem(
      String target, @TempDir Path folder) {
    try (Namespace peer = new Namespace()) {
      host.connect(peer, "wire", 1);
      String tunnel =
          "ip link add vx type vxlan id 1 remote 10.1.0.%d dstport 4789 udpcsum && ip addr add 10.2.0.%d/24 dev vx && ip link set vx up";
      host.shell(tunnel.formatted(2, 1)).ok();
      peer.shell(tunnel.formatted(1, 2)).ok();
      Child server =
          peer.start("exec socat -d -d -u UDP6-RECV:9000,ipv6only=0 -").awaitErr("starting data");
      Child recorder = host.listen("-i", "wire", "--udp", "9000", "-c1", "-w", folder + "/f");
      host.shell("printf hey | socat -u - UDP:" + target + ":9000").ok();
      recorder.finish().ok();
      host.shell("./inspect replay " + folder + "/f -i wire")
          .ok()
          .said("1 frame sent, 1 with an offloaded checksum finished");
      server.awaitOut("heyhey");
    }
  }

  @Test
  void framesCrossALinkUnchangedButForThat() {
    try (Namespace peer = new Namespace()) {
      host.connect(peer, "wire", 1);
      Child tcpdump =
          peer.start("tcpdump -c 15 --immediate-mode -ntvvei wire tcp").awaitErr("listening on");
      host.shell("./inspect replay samples/http.pcap --iface wire").ok().said("15 frames sent");
      String arrived = tcpdump.finish().ok().out();
      String recorded = Inspect.shell("tcpdump -ntvver - <samples/http.pcap").ok().out();
      assertEquals(
          recorded.replaceAll("0x\\w+ \\(incorrect -> (0x\\w+)\\)", "$1 (correct)"), arrived);
      host.shell("./inspect replay samples/any.pcap --iface wire")
          .failed(1, "link type 276", "--to");
      host.shell("ip link set wire mtu 1280").ok();
      assertEquals(
          1,
          host.shell("./inspect replay samples/fragments.pcap -i wire --speed max")
              .said("refused 4", "MTU")
              .exit());
    }
  }
}
