package dev.inspect.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.cli.support.Child;
import dev.inspect.cli.support.Inspect;
import dev.inspect.cli.support.Namespace;
import dev.inspect.cli.support.Result;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StreamsIT {
  private static final String HTTP = Inspect.sample("http.pcap");

  @TempDir Path folder = Path.of("");

  @Test
  void aLargeTransferAcrossALossyLinkComesOutWhole() {
    try (Namespace net = new Namespace();
        Namespace peer = new Namespace()) {
      net.connect(peer, "wire", 1);
      net.shell("ethtool -K wire tso off gso off").ok();
      // One loss is before the capture and one after it, so it sees both holes and repeats.
      String drop =
          "nft 'table %s loss { chain c { type filter hook %s priority 0; numgen random mod 100 < 1 drop; }; }'";
      net.shell(drop.formatted("netdev", "egress device wire")).ok();
      peer.shell(drop.formatted("inet", "input")).ok();
      Path capture = folder.resolve("lossy.pcap");
      Child inspect =
          peer.listen(
              "-i",
              "wire",
              "--tcp",
              "9000",
              "-B",
              "300MiB",
              "--show",
              "flows",
              "--format",
              "json",
              "-w",
              capture.toString());
      Child server =
          peer.start("socat -d -d -u TCP-LISTEN:9000 - | sha256sum").awaitErr("listening");
      net.shell("head -c 200000000 /dev/urandom | socat -u - TCP:10.1.0.2:9000").ok();
      String hash = server.finish().ok().out();
      Result live = inspect.awaitOut("community_id").stop().ok().said(" 0 dropped");
      assertTrue(live.out().contains("\"code\":\"retransmissions\""), live.out());
      assertEquals(List.of("200000000"), live.values("bytes_sent"));
      String raw = "./inspect -r " + capture + " --flow 1 --side client --format raw | sha256sum";
      assertEquals(hash, Inspect.shell(raw).ok().out());
    }
  }

  @Test
  void fiveMillionSynsStayUnder256Megabytes() {
    String syns =
        """
        import struct, sys
        out = sys.stdout.buffer
        out.write(struct.pack("<IHHiIII", 0xa1b2c3d4, 2, 4, 0, 0, 65535, 101))
        head = struct.Struct("<IIII").pack
        syn = struct.Struct(">HHIHHII HHIIHHI").pack
        for second in range(50):
            out.write(b"".join(
                head(second, i, 40, 40) + syn(0x4500, 40, 0, 0x4006, 0, 0x0a000000 + second * 100000 + i,
                    0xc0000201, 40000, 80, i, 0, 0x5002, 65535, 0) for i in range(100000)))
        """;
    Result result =
        Inspect.shell(
                "python3 -c '"
                    + syns
                    + "' | /usr/bin/time -f %M ./inspect -r - --show flows --fields flow | wc -l")
            .ok()
            .said("4950000 flows evicted");
    assertEquals("5000000", result.out().strip());
    List<String> said = result.err().lines().toList();
    assertTrue(Long.parseLong(said.get(said.size() - 1)) * 1024 < 256_000_000, result.err());
  }

  @Test
  void savesPrivateFilesAndOverwritesNothing() throws IOException {
    Path streams = folder.resolve("new/streams");
    String raw = Inspect.run("-r", HTTP, "--side", "server", "--format", "raw").ok().out();
    assertTrue(raw.startsWith("HTTP/1.1 200 OK\r\n"), raw);
    Result first = Inspect.run("-r", HTTP, "-q", "--save-streams", streams.toString());
    assertEquals("", first.ok().said("2 stream files written").out());
    Path file = Path.of(Inspect.shell("ls " + streams + "/000001-tcp-*.server").ok().out().strip());
    assertEquals(raw, Files.readString(file));
    assertEquals("rw-------", PosixFilePermissions.toString(Files.getPosixFilePermissions(file)));

    Files.writeString(file, "mine");
    Inspect.run("-r", HTTP, "--show", "flows", "--save-streams", streams.toString()).ok();
    assertEquals("mine", Files.readString(file));
    assertEquals(raw, Files.readString(Path.of(file + ".2")));
  }

  @Test
  void aFullDiskIsOneClearLine() {
    String line = "mount -t tmpfs -o size=4k none %1$s && ./inspect -r %2$s -q --save-streams %1$s";
    Inspect.shell("unshare -m sh -c '" + line.formatted(folder, HTTP) + "'")
        .failed(1, "free some space");
  }

  @Test
  void communityIdsAgreeWithTshark() {
    for (String sample : List.of("http.pcap", "udp6-echo.pcap", "udp4.pcap")) {
      String read = " -r samples/" + sample;
      String ours =
          Inspect.shell("./inspect --show flows --fields community_id" + read + " | sort")
              .ok()
              .out();
      String theirs =
          "tshark --enable-protocol communityid -T fields -e communityid -Y 'udp || tcp'";
      assertTrue(ours.startsWith("1:"), ours);
      assertEquals(Inspect.shell(theirs + read + " | sort -u").ok().out(), ours);
    }
  }

  @Test
  void picksFlowsByNumberBytesAndFindings() {
    String echo = Inspect.sample("udp6-echo.pcap");
    assertEquals(
        List.of("2", "2"),
        Inspect.run("-r", echo, "--flow", "2", "--format", "json").ok().values("flow"));
    assertEquals(
        List.of("3"),
        Inspect.run("-r", echo, "--show", "flows", "--grep", "celsius", "--format", "json")
            .ok()
            .values("flow"));
    assertEquals("", Inspect.run("-r", HTTP, "--problems").ok().out());
    Inspect.run("-r", echo, "--flow", "9").ok().said("3 flows in all, so there is no flow 9");
  }

  @Test
  void explainsBadOptions() {
    Inspect.run("-r", HTTP, "--show", "packets", "--flow", "1").failed(2, "use --show streams");
    Inspect.run("-r", HTTP, "--show", "streams", "--problems").failed(2, "use --show flows");
    Inspect.run("-r", HTTP, "--flow", "0").failed(2, "--flow must be 1 or more");
    Inspect.run("-r", HTTP, "--flow-buffer", "lots").failed(2, "'lots' is not a size");
    Inspect.run("-r", HTTP, "--save-streams", HTTP).failed(1, "is not a folder");
  }
}
