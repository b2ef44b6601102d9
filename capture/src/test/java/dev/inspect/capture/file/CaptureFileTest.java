package dev.inspect.capture.file;

import static dev.inspect.capture.file.Captures.hex;
import static dev.inspect.capture.file.Captures.read;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.capture.CaptureException;
import dev.inspect.capture.Summary;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CaptureFileTest {
  private static final String SECTION =
      "0a0d0d0a 1c000000 4d3c2b1a 01000000 ffffffffffffffff 1c000000\n";
  private static final String ETHERNET = "01000000 14000000 0100 0000 00000000 14000000\n";
  private static final String PCAP = "d4c3b2a1 02000400 0000000000000000 00000400 01000000\n";

  private static final byte[] TWO_SECTIONS =
      hex(
          SECTION
              + """
              01000000 34000000 0100 0000 03000000       # Ethernet, snaplen 3
                0200 0200 6c6f0000 0900 0100 8a000000    # "lo", units of 2^-10 s
                0e00 0800 6400000000000000 00000000 34000000 # 100 s later
              01000000 14000000 6500 0000 00000000 14000000  # raw IP, microseconds
              ad0b0000 10000000 deadbeef 10000000        # unknown
              06000000 24000000 00000000 00000000 00060000 01000000 09000000 aa000000 24000000
              02000000 24000000 0100 0500 00000000 07000000 02000000 02000000 bbcc0000 24000000
              03000000 14000000 08000000 01020300 14000000
              0a0d0d0a 0000001c 1a2b3c4d 00010000 ffffffffffffffff 0000001c
              00000001 00000014 0071 0000 00000000 00000014
              00000006 00000024 00000000 00000001 00000000 00000001 00000001 dd000000 00000024
              """);

  @ParameterizedTest
  @CsvSource({
    "d4c3b2a1 02000400 0000000000000000 ffff0000 01000000 01000000 02000000 02000000 05000000 abcd, 1000002000",
    "a1b2c3d4 00020004 0000000000000000 0000ffff 00000001 00000001 00000002 00000002 00000005 abcd, 1000002000",
    "4d3cb2a1 02000400 0000000000000000 ffff0000 01000024 01000000 02000000 02000000 05000000 abcd, 1000000002",
    "a1b23c4d 00020004 0000000000000000 0000ffff 00000001 ffffffff 00000002 00000002 00000005 abcd, 4294967295000000002",
    "34cdb2a1 02000400 0000000000000000 ffff0000 01000000 01000000 02000000 02000000 05000000 0000000000000000 abcd, 1000002000"
  })
  void readsEachKindOfPcap(String bytes, long time) throws IOException {
    assertEquals(List.of("1 null " + time + " abcd/5"), read(hex(bytes)));
  }

  @Test
  void readsSectionsInterfacesAndEveryPacketBlock() throws IOException {
    assertEquals(
        List.of(
            "1 lo 101500000000 aa/9",
            "101 null 7000 bbcc/2",
            "1 lo - 010203/8",
            "113 null 4294967296000 dd/1"),
        read(TWO_SECTIONS));
  }

  @Test
  void aPcapngCutAtAnyByteGivesItsWholePackets() throws IOException {
    assertEveryCut(TWO_SECTIONS, List.of(28, 80, 100, 116, 236, 256), List.of(152, 188, 208, 292));
  }

  @Test
  void aPcapCutAtAnyByteGivesItsWholePackets() throws IOException {
    String record = "01000000 02000000 03000000 03000000 aabbcc";
    assertEveryCut(hex(PCAP + record + record), List.of(24), List.of(43, 62));
  }

  private static void assertEveryCut(
      byte[] whole, List<Integer> otherEnds, List<Integer> packetEnds) throws IOException {
    List<String> all = read(whole);
    for (int i = 0; i <= whole.length; i++) {
      int cut = i;
      List<String> got = new ArrayList<>();
      CaptureFile file = Captures.open(Arrays.copyOf(whole, cut));
      if (otherEnds.contains(cut) || packetEnds.contains(cut)) {
        Captures.readInto(got, file);
      } else {
        String message =
            assertThrows(CaptureException.class, () -> Captures.readInto(got, file)).getMessage();
        assertTrue(cut < 4 || message.contains("cut off: it ends at byte " + cut), message);
      }
      assertEquals(
          all.subList(0, (int) packetEnds.stream().filter(end -> end <= cut).count()), got);
    }
  }

  @Test
  void damagedPacketBlocksAreReadAndCounted() throws IOException {
    String unknownInterface =
        "06000000 24000000 05000000 00000000 00000000 01000000 01000000 aa000000 24000000";
    String tooLong =
        "06000000 24000000 00000000 00000000 00000000 ffffff7f 09000000 aabbccdd 24000000";
    CaptureFile file = Captures.open(hex(SECTION + ETHERNET + unknownInterface + tooLong));
    assertEquals(
        List.of("65535 null 0 aa/1", "1 null 0 aabbccdd/9"),
        Captures.readInto(new ArrayList<>(), file));
    Summary summary = new Summary();
    file.summarize(summary);
    assertEquals(
        "1 packet from an interface that test does not describe, 1 packet cut to fit a damaged block",
        summary.toString());
  }

  @Test
  void lengthsPastTheLimitsAreRefused() {
    assertRefused(hex(PCAP + "00000000 00000000 ffffffff ffffffff"), "claims 4294967295 bytes");
    assertRefused(hex(SECTION + "06000000 f0ffffff 00000000"), "claims 4294967280 bytes");
    assertRefused(hex(SECTION + "06000000 08000000 00000000"), "claims only 8 bytes");
    assertRefused(
        hex(SECTION + "01000000 14000000 0100 0000 00000000 18000000"), "two lengths differ");
    assertRefused(
        hex(SECTION + ETHERNET.repeat(Pcapng.MAX_INTERFACES + 1)), "more than 16384 interfaces");
    assertRefused(hex(SECTION.replace("01000000", "02000000")), "version 2");
    // A zstd frame whose window is 2 GiB.
    assertRefused(hex("28b52ffd 00 a8 090000 00"), "within the limits");
  }

  @Test
  void namesWhatIsMistakenForACapture() {
    assertRefused(new byte[0], "is empty");
    assertRefused(
        "12:00:00.000001 IP 10.0.0.1.53 > 10.0.0.2.53: UDP\n".getBytes(UTF_8), "tcpdump's text");
    assertRefused("tcpdump: listening on lo\n\0\0".getBytes(UTF_8), "2>&1");
    assertRefused(hex("fffe d400c300b200a100"), "PowerShell");
    assertRefused(hex("efbfbd c3b2 efbfbd 02000400"), "binary mode");
    assertRefused(hex("504b0304 1400"), "zip");
    assertRefused("snoop\0\0\0\0\0\0\2".getBytes(UTF_8), "snoop");
    assertRefused("GMBU\0\2".getBytes(UTF_8), "NetMon");
    assertRefused(hex("00000200" + "00".repeat(68) + "020002c0"), "etl2pcapng");
    assertRefused("hello\n".getBytes(UTF_8), "is text");
    assertRefused(hex("7f454c46 02010100"), "not a capture");
  }

  private static void assertRefused(byte[] bytes, String phrase) {
    String message = assertThrows(CaptureException.class, () -> read(bytes)).getMessage();
    assertTrue(message.contains(phrase), message);
  }

  @Test
  void mergesByTimeAndReadsOnPastACutFile() {
    byte[] cut =
        hex(
            PCAP
                + "01000000 00000000 01000000 01000000 01  03000000 00000000 01000000 01000000 03  04");
    byte[] whole =
        hex(
            PCAP
                + "02000000 00000000 01000000 01000000 02  05000000 00000000 01000000 01000000 05");
    List<String> got = new ArrayList<>();
    MergedSource merged = new MergedSource(List.of(Captures.open(cut), Captures.open(whole)));
    assertThrows(CaptureException.class, () -> Captures.readInto(got, merged));
    assertEquals(
        List.of("01/1", "02/1", "03/1", "05/1"),
        got.stream().map(line -> line.split(" ", -1)[3]).toList());
  }
}
