package dev.inspect.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.cli.support.Child;
import dev.inspect.cli.support.Inspect;
import dev.inspect.cli.support.Result;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReadingIT {
  private static final String JSON = "./inspect --format json -r ";

  @TempDir Path folder;

  private static String plain() {
    return Inspect.shell(JSON + "samples/http.pcap").ok().out();
  }

  @ParameterizedTest
  @ValueSource(strings = {"gzip", "zstd -19", "xz -9", "lz4", "lz4 -BD"})
  void aCompressedCaptureReadsTheSameWhateverItsName(String tool) {
    // Two members, as parallel compressors and appends make.
    Inspect.shell(
            "{ head -c 700 samples/http.pcap | %s; tail -c +701 samples/http.pcap | %s; } >%s/x.txt"
                .formatted(tool, tool, folder))
        .ok();
    assertEquals(plain(), Inspect.shell(JSON + folder + "/x.txt").ok().out());
    Result cut =
        Inspect.shell("head -c -20 " + folder + "/x.txt | " + JSON + "-")
            .failed(1, "stdin", "copy it again");
    assertTrue(cut.lines().size() >= 5 && plain().startsWith(cut.out()), cut.out());
  }

  @ParameterizedTest
  @ValueSource(strings = {"pcapng", "nsecpcap", "modpcap"})
  void editcapsFormatsReadTheSame(String format) {
    assertEquals(
        plain(),
        Inspect.shell("editcap -F " + format + " samples/http.pcap - | " + JSON + "-").ok().out());
  }

  @ParameterizedTest
  @CsvSource({"snoop, snoop", "netmon2, NetMon"})
  void otherToolsFormatsAreNamed(String format, String name) {
    Inspect.shell(
            "editcap -F %s samples/http.pcap %s/x && ./inspect -r %s/x"
                .formatted(format, folder, folder))
        .failed(1, name, "editcap");
  }

  @Test
  void stdinAndFifosStreamAndCanBeStopped() throws IOException {
    try (Child inspect = Child.start(Inspect.command("-r", "-"))) {
      inspect.stdin().write(Files.readAllBytes(Path.of(Inspect.sample("udp6-echo.pcap"))), 0, 120);
      inspect.stdin().flush();
      assertEquals(
          1,
          inspect.awaitOut("Hello World").signal("INT").awaitExit().finish().ok().lines().size());
    }
    assertEquals(plain(), Inspect.shell(JSON + "<(cat samples/http.pcap)").ok().out());
  }

  @Test
  void aCutFilePrintsItsWholePacketsAndFails() {
    Result result =
        Inspect.shell("head -c 300 samples/udp6-echo.pcap | ./inspect -r -")
            .failed(1, "byte 300", "3 whole packets");
    assertEquals(3, result.lines().size());
  }

  @Test
  void filesMergeByTime() {
    Inspect.shell(
            "editcap -r samples/http.pcap %s/a 1 3 5-9 && editcap samples/http.pcap %s/b 1 3 5-9"
                .formatted(folder, folder))
        .ok();
    assertEquals(plain(), Inspect.shell(JSON + folder + "/b -r " + folder + "/a").ok().out());
  }

  @Test
  void bpfIsCompiledForEachLinkTypeAndNumbersAreKept() {
    Result result =
        Inspect.shell(
                "mergecap -a -w - samples/any.pcap samples/udp6-echo.pcap | "
                    + JSON
                    + "- udp dst port 8080")
            .ok();
    assertEquals(List.of("5", "6", "8", "10"), result.values("n"));
    Inspect.shell(JSON + "samples/any.pcap ether host 02:00:00:00:00:01")
        .ok()
        .said("5 packets left out");
  }

  @Test
  void headEndsTheRunQuietly() {
    String endless =
        "{ cat samples/http.pcap; while tail -c +25 samples/http.pcap; do :; done 2>&-; }";
    assertEquals("", Inspect.shell("./inspect -X -r <(" + endless + ") | head -n 1").ok().err());
  }

  @Test
  void aPacedFileWaitsForItsNextPacket() {
    try (Child inspect =
        Child.start(Inspect.command("-r", "samples/udp6-echo.pcap", "--speed", "0.0001"))) {
      assertEquals(1, inspect.awaitOut("Hello World").stop().ok().lines().size());
    }
    assertEquals(
        6, Inspect.run("-r", "samples/udp6-echo.pcap", "--speed", "2").ok().lines().size());
  }

  @Test
  void aFileOverFourGigabytesReadsInFlatMemoryWithProgress() throws IOException {
    Path file = folder.resolve("sparse.pcap");
    int captured = 1 << 18;
    try (FileChannel out =
        FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
      out.write(ByteBuffer.wrap(Files.readAllBytes(Path.of(Inspect.sample("udp4.pcap"))), 0, 24));
      for (long i = 0; i < 17_000; i++) {
        ByteBuffer header =
            ByteBuffer.allocate(16)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putLong(i)
                .putInt(captured)
                .putInt(captured);
        out.write(header.flip(), 24 + i * (16 + captured));
      }
      out.write(ByteBuffer.allocate(1), 24 + 17_000L * (16 + captured) - 1);
    }
    String line =
        "script -qec '/usr/bin/time -f peak=%M ./inspect -r " + file + " | wc -l' /dev/null";
    String out = Inspect.shell(line).ok().out();
    assertTrue(out.contains(" of 4456 MB (") && out.contains("17000"), out);
    assertTrue(Integer.parseInt(out.replaceAll("(?s).*peak=(\\d+).*", "$1")) < 128 << 10, out);
  }

  @Test
  void threadsPrintAndSaveALargeFileAsOneDoesThoughTheReaderLeaves() {
    String large = folder + "/large.pcapng";
    Inspect.shell(
            "mergecap -w %s/one samples/{any,fragments,sip,kafka}.pcap && for i in $(seq 700); do cat %s/one; done >%s"
                .formatted(folder, folder, large))
        .ok();
    assertTrue(Path.of(large).toFile().length() > 32 << 20);
    String run = "./inspect " + large + " --threads ";
    assertEquals(
        Inspect.shell(run + "1 | cksum").ok().out(), Inspect.shell(run + "3 | cksum").ok().out());
    Inspect.shell(run + "3 -w " + folder + "/three.pcapng | head -1").ok();
    Inspect.shell(run + "1 -q -w " + folder + "/alone.pcapng").ok();
    Inspect.shell("cmp " + folder + "/three.pcapng " + folder + "/alone.pcapng").ok();
    Inspect.shell(run + "0").failed(2, "--threads must be 1 or more");
  }
}
