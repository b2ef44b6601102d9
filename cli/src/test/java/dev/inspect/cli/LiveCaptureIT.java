package dev.inspect.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inspect.cli.support.Child;
import dev.inspect.cli.support.Inspect;
import dev.inspect.cli.support.Namespace;
import dev.inspect.cli.support.Result;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LiveCaptureIT {
  private final Namespace host = new Namespace();

  @AfterEach
  void close() {
    host.close();
  }

  private void send(String text, String address) {
    host.shell("printf %s '" + text + "' | socat -u - " + address).ok();
  }

  private void flood(int count, int port) {
    host.python(
            """
            import socket
            sink = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
            sink.bind(("127.0.0.1", %d))
            s = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
            for i in range(%d): s.sendto(b"%%064d" %% i, sink.getsockname())
            """
                .formatted(port, count))
        .finish()
        .ok();
  }

  @ParameterizedTest
  @CsvSource({"lo, INT", "any, TERM"})
  void aLonePacketReachesAPipeAndASignalEndsTheRun(String iface, String signal) {
    Child inspect = host.listen("--iface", iface, "--udp", "8080", "--format", "json");
    flood(1000, 9090);
    send("other", "UDP4:127.0.0.1:8081");
    send("Hello World", "UDP6:[::1]:8080");
    Result result = inspect.awaitOut("port unreachable").signal(signal).finish().ok();
    result.said("2 packets seen, 0 dropped");
    JsonNode first = result.json().get(0);
    assertEquals(
        List.of("lo", "::1", "8080", "offloaded", "Hello World"),
        Stream.of("iface", "dst", "dport", "checksum", "payload_text")
            .map(key -> first.get(key).asText())
            .toList());
  }

  @Test
  void countAndDurationStopASilentCapture() {
    host.listen("-i", "lo", "--duration", "300ms").finish().ok().said("0 packets seen");
    Child inspect = host.listen("-nni", "lo", "-c2", "-s0", "-l", "udp", "port", "9090");
    flood(5, 9090);
    assertEquals(2, inspect.finish().ok().lines().size());
  }

  @Test
  void aBackgroundJobOfAScriptStillTakesSigint() {
    host.shell(
            "coproc { exec ./inspect -i lo 2>&1; }; pid=$COPROC_PID; read -r <&${COPROC[0]}; kill -INT $pid; wait $pid")
        .ok();
  }

  @Test
  void aStopPrintsEverythingThatWasCaptured() {
    Child inspect = host.listen("-i", "lo", "--udp", "9090");
    flood(50_000, 9090);
    assertEquals(50_000, inspect.stop().ok().said("50000 packets seen, 0 dropped").lines().size());
  }

  @Test
  void seenAndDroppedAddUpToWhatWasSent() {
    Child inspect = host.listen("-i", "lo", "--udp", "9090", "-B", "1024").signal("STOP");
    flood(50_000, 9090);
    Result result = inspect.signal("CONT").awaitErr("dropped so far").stop().ok();
    int printed = result.lines().size();
    assertTrue(printed < 50_000);
    result.said(printed + " packets seen, " + (50_000 - printed) + " dropped");
  }

  @Test
  void headEndsTheRunThoughNothingMoreComes() {
    Child pipe = host.start("./inspect -i lo udp | head -n 1").awaitErr("listening on");
    send("one", "UDP4:127.0.0.1:8080");
    assertEquals(1, pipe.finish().ok().lines().size());
  }

  @Test
  void aSignalEndsARunWhoseReaderIsStuck() {
    Child inspect =
        host.start("exec ./inspect -i lo -X udp > >(exec sleep 150 2>&-)").awaitErr("listening on");
    flood(20_000, 9090);
    inspect.signal("TERM").awaitErr("packets seen");
    assertTrue(inspect.err().contains("stdout is not being read"), inspect.err());
  }

  @Test
  void acrossALinkPortsMatchFragmentsExtensionHeadersAndVlans() {
    try (Namespace peer = new Namespace()) {
      host.connect(peer, "wire", 1);
      Child inspect = host.listen("-i", "wire", "--udp", "8080", "--format", "json", "inbound");
      peer.python(
              """
              import socket
              raw = socket.socket(socket.AF_PACKET, socket.SOCK_RAW)
              raw.bind(("wire", 0))
              udp = "4500001e00010000401100000a0000010a00000204d21f90000a5f0c6869"
              for tags in ("8100000a", "88a800648100000a"):
                  raw.send(bytes.fromhex("ffffffffffff020000000001" + tags + "0800" + udp))
              four = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
              four.sendto(b"x" * 4000, ("10.1.0.1", 9))
              four.sendto(b"x" * 4000, ("10.1.0.1", 8080))
              six = socket.socket(socket.AF_INET6, socket.SOCK_DGRAM)
              six.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_DSTOPTS, bytes([0, 0, 1, 4, 0, 0, 0, 0]))
              six.sendto(b"last", ("fd00:1::1", 8080))
              """)
          .finish()
          .ok();
      Result result = inspect.awaitOut("last").stop().ok();
      assertEquals(
          List.of("udp", "udp", "fragment", "fragment", "udp", "udp"), result.values("proto"));
      assertEquals("[100,10]", result.json().get(1).get("vlans").toString());
      assertEquals(4000, result.json().get(4).get("payload_len").asInt());
    }
  }

  @Test
  void severalInterfacesComeInOrderAndALostOneIsAnError() {
    try (Namespace peer = new Namespace()) {
      host.connect(peer, "wire", 1);
      send("warm up ARP", "UDP4:10.1.0.2:9");
      Child inspect =
          host.listen("-i", "wire", "-i", "lo", "--format", "json", "udp", "port", "8080");
      host.python(
              """
              import socket
              s = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
              for i in range(20): s.sendto(b"%d" % i, ("10.1.0.2" if i % 2 else "127.0.0.1", 8080))
              """)
          .finish()
          .ok();
      inspect.awaitOut(out -> out.lines().count() == 20);
      host.shell("ip link delete wire").ok();
      Result result = inspect.finish().said("wire is gone");
      assertEquals(1, result.exit());
      assertEquals(
          IntStream.range(0, 20).mapToObj(Integer::toString).toList(),
          result.values("payload_text"));
      assertEquals(List.of("lo", "wire"), result.values("iface").subList(0, 2));
    }
  }

  @Test
  void netnsReachesIntoAnotherNamespace() {
    try (Namespace outside = new Namespace()) {
      host.shell(
              "ip link add inner type veth peer name other && ip address add 10.9.0.1/24 dev inner")
          .ok();
      String list = outside.shell("./inspect interfaces --netns " + host.pid()).ok().out();
      assertTrue(
          list.matches("(?s).*lo +up +127.0.0.1/8 ::1/128.*inner +down +10.9.0.1/24.*any.*"), list);
      Child inspect =
          outside.listen("--netns", "" + host.pid(), "-i", "lo", "--udp", "8080", "--echo");
      assertEquals("inside", host.shell("printf inside | nc -u -W1 ::1 8080").ok().out());
      inspect.stop().ok().said("1 reply sent");
      outside.shell("./inspect --netns nowhere -i lo").failed(1, "nowhere", "ip netns list");
    }
  }

  @Test
  void failuresNameTheirCauseAndCure() {
    host.shell("ip link add off type veth peer name other").ok();
    host.shell("./inspect -i eht0").failed(1, "eht0", "lo, other, off, any");
    host.shell("./inspect -i off").failed(1, "off is down", "ip link set off up");
    host.shell("./inspect -i lo --udp 80 'udp prot 1'")
        .failed(2, "bad BPF filter 'udp prot 1'", "pcap-filter");
    host.start(Inspect.asNobody("-i", "lo")).finish().failed(1, "no permission", "sudo", "setcap");
  }
}
