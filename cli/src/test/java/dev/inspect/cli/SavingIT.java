package dev.inspect.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.cli.support.Child;
import dev.inspect.cli.support.Inspect;
import dev.inspect.cli.support.Namespace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SavingIT {
  private static final String TSHARK_BYTES =
      " -T fields -e frame.time_epoch -e frame.len -e frame.md5_hash -o frame.generate_md5_hash:TRUE";

  @TempDir Path folder;

  private static String tshark(Object file) {
    return Inspect.shell("tshark -r " + file + TSHARK_BYTES).ok().out();
  }

  @ParameterizedTest
  @CsvSource({"out.pcapng, pcapng", "out.pcap, nsecpcap", "out, pcapng"})
  void tsharkAndTcpdumpReadTheSameBytesAndTimes(String name, String type) throws IOException {
    Path file = folder.resolve(name);
    Files.writeString(file, "older, and readable by all".repeat(1000));
    assertEquals(
        15, Inspect.run("-r", "samples/http.pcap", "-w", file.toString()).ok().lines().size());
    assertEquals(tshark("samples/http.pcap"), tshark(file));
    assertEquals(
        Inspect.shell("tcpdump -nxxr - <samples/http.pcap").ok().out(),
        Inspect.shell("tcpdump -nxxr - <" + file).ok().out());
    assertTrue(Inspect.shell("capinfos -tM " + file).ok().out().contains(" " + type + "\n"));
    assertEquals("rw-------", PosixFilePermissions.toString(Files.getPosixFilePermissions(file)));
  }

  @Test
  void severalLinkTypesPipeIntoTshark() {
    assertEquals(
        Inspect.shell(
                "mergecap -w - samples/any.pcap samples/http.pcap | tshark -r -" + TSHARK_BYTES)
            .ok()
            .out(),
        Inspect.shell(
                "./inspect -r samples/any.pcap -r samples/http.pcap -w - | tshark -r -"
                    + TSHARK_BYTES)
            .ok()
            .out());
  }

  @Test
  void aSelectedDatagramIsSavedWithAllItsFragments() {
    String line =
        "./inspect -r samples/fragments.pcap --udp 8080 --grep 0599 -w - | tshark -r - -T fields -e udp.length";
    assertEquals(List.of("", "", "3008", "", "", "3008"), Inspect.shell(line).ok().lines());
  }

  @Test
  void anInputIsNeverOverwritten() {
    Inspect.shell(
            "cp samples/http.pcap %s/in && ln %s/in %s/link".formatted(folder, folder, folder))
        .ok();
    Inspect.shell("./inspect -r %s/in -w %s/link".formatted(folder, folder))
        .failed(1, "also being read");
    Inspect.shell("./inspect -r - -w %s/in <%s/in".formatted(folder, folder))
        .failed(1, "also being read");
    Inspect.shell("./inspect -r pom.xml -w " + folder + "/in").failed(1, "not a capture");
    Inspect.shell("cmp samples/http.pcap " + folder + "/in").ok();
  }

  @Test
  void aRingLosesNothingAndStaysWithinItsSize() {
    Inspect.run("-qr", "samples/http.pcap", "-w", folder + "/ring.pcapng", "--rotate", "1kB")
        .ok()
        .said("files written");
    assertEquals("", Inspect.shell("find " + folder + " -type f -size +1000c").ok().out());
    assertEquals(
        tshark("samples/http.pcap"),
        Inspect.shell("mergecap -a -w - " + folder + "/ring-* | tshark -r -" + TSHARK_BYTES)
            .ok()
            .out());
  }

  @Test
  void aFullDiskIsAFailureWithItsCause() {
    String small =
        "unshare -m bash -c 'mount -t tmpfs -o size=4k none "
            + folder
            + " && ./inspect -r samples/fragments.pcap %s'";
    Inspect.shell(small.formatted("-q -w " + folder + "/out"))
        .failed(1, "No space left", "free some space");
    Inspect.shell(small.formatted("-X >" + folder + "/out")).failed(1, "No space left");
  }

  @ParameterizedTest
  @ValueSource(strings = {"live.pcapng", "live.pcap"})
  void aFileOpensAfterSigkill(String name) {
    try (Namespace host = new Namespace()) {
      Path file = folder.resolve(name);
      Child inspect = host.listen("-i", "lo", "-w", file.toString(), "udp");
      host.shell("for i in one two last; do printf $i | socat -u - UDP4:127.0.0.1:9; done").ok();
      inspect.awaitOut("last").signal("KILL").finish();
      List<String> lines =
          Inspect.shell("tshark -r " + file + " -T fields -e udp.payload -e frame.interface_name")
              .ok()
              .lines();
      assertEquals(3, lines.size());
      assertEquals(
          "6c617374\t" + (name.endsWith("ng") ? "lo" : ""), lines.get(2).replace("unknown", ""));
    }
  }
}
