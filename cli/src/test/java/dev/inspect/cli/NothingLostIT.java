package dev.inspect.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.cli.support.Child;
import dev.inspect.cli.support.Inspect;
import dev.inspect.cli.support.Namespace;
import dev.inspect.cli.support.Result;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What is captured is saved or shown, or else stderr says that it was not. */
class NothingLostIT {
  private static final String FLOOD =
      """
      import socket
      s = socket.socket(type=socket.SOCK_DGRAM)
      s.bind(("127.0.0.1", 9))
      for i in range(5000): s.sendto(b"%064d" % i, s.getsockname())
      """;

  /** A pager that holds its pipe unread, and quits when the test's stdin closes. */
  private static final String PAGER = " | cat 4<&0 <&3";

  @TempDir Path folder;

  private Result shell(String line) {
    return Inspect.shell(line.replace("DIR", folder.toString()));
  }

  private String packetsIn(String file) {
    return shell("capinfos -TrcM DIR/" + file + " | cut -f2").ok().out().strip();
  }

  @Test
  void quittingAPagerSavesAllThatWasCaptured() {
    try (Namespace host = new Namespace()) {
      Child pipe =
          host.start("exec 3<&0; ./inspect -i lo -w " + folder + "/f udp" + PAGER)
              .awaitErr("listening on");
      host.python(FLOOD).finish().ok();
      pipe.finish().ok().said("5000 packets seen, 0 dropped");
      assertEquals("5000", packetsIn("f"));
    }
  }

  @Test
  void withNoFileWhatIsLeftIsCounted() {
    try (Namespace host = new Namespace()) {
      Child pipe = host.start("exec 3<&0; ./inspect -i lo udp" + PAGER).awaitErr("listening on");
      host.python(FLOOD).finish().ok();
      String said = pipe.finish().ok().err();
      Matcher counts =
          Pattern.compile("(\\d+) packets? seen, 0 dropped, (\\d+) more captured").matcher(said);
      assertTrue(counts.find(), said);
      assertEquals(5000, Long.parseLong(counts.group(1)) + Long.parseLong(counts.group(2)));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "2>&1"})
  void aSignalSavesAllThoughNothingReadsTheOutput(String stderr) {
    try (Namespace host = new Namespace()) {
      Child inspect =
          host.start(
              "mkfifo DIR/pipe; exec ./inspect -i lo -w DIR/f udp 1<>DIR/pipe "
                      .replace("DIR", folder.toString())
                  + stderr);
      shell("until [ -s DIR/f ]; do sleep 0.05; done").ok();
      host.python(FLOOD).finish().ok();
      inspect.stop().ok();
      assertEquals("5000", packetsIn("f"));
    }
  }

  @Test
  void headDoesNotCutACopyShortAndSaysSoWhereItMust() {
    shell("mergecap -a -w DIR/big $(yes samples/http.pcap | head -n 900)").ok();
    assertEquals("", shell("./inspect -r DIR/big -w DIR/copy | head -n 1").ok().err());
    assertEquals("13500", packetsIn("copy"));
    shell("./inspect -r <(cat DIR/big) -w DIR/copy | head -n 1")
        .ok()
        .said("the rest of the input is not saved");
  }

  @ParameterizedTest
  @CsvSource({
    "--udp 1, '15 packets seen, 0 selected'",
    "--udp 1 --format csv, '15 packets seen, 0 selected'",
    "--udp 1 -w -, '15 packets seen, 0 selected'",
    "--show calls --grep absent, 15 packets seen",
    "--show messages --grep absent, 15 packets seen"
  })
  void aRunWithNoRecordSaysHowMuchItRead(String options, String said) {
    assertEquals(
        "inspect: nothing to show: " + said + "\n",
        shell("./inspect -r samples/http.pcap " + options).ok().err());
  }

  @Test
  void packetsOfAnUnknownLinkTypeAreCountedBesideThoseShown() {
    Result result =
        shell(
                "editcap -T user0 samples/http.pcap DIR/odd && ./inspect -r DIR/odd -r samples/udp6-echo.pcap --udp 8080")
            .ok()
            .said("15 packets not decoded (unknown link type 147)");
    assertEquals(6, result.lines().size());
  }

  @Test
  void aCopyKeepsCommentsAndSaysWhatItLeavesOut() {
    shell(
            """
            printf 'CLIENT_RANDOM %064d %096d\\n' 1 2 >DIR/keys
            editcap -a '3:a fragment' -a 5:joined --capture-comment 'from staging' \\
              --inject-secrets tls,DIR/keys samples/fragments.pcap DIR/in.pcapng
            """)
        .ok();
    String read = "./inspect -r DIR/in.pcapng --udp 8080 --fields n";
    assertEquals("", shell(read).ok().err());
    shell(read + " -w DIR/out.pcapng").ok().said("1 block of embedded decryption secrets left out");
    assertEquals(
        List.of("a fragment", "", "joined"),
        shell("tshark -r DIR/out.pcapng -c3 -T fields -e frame.comment").ok().lines());
    assertTrue(shell("capinfos -k DIR/out.pcapng").ok().out().contains("from staging"));
    assertEquals(1, shell("grep -q CLIENT_RANDOM DIR/out.pcapng").exit());
    shell(read + " -w DIR/out.pcap").ok().said("3 comments left out, as pcap holds none");
  }

  @Test
  void libpcapsWarningsArePassedOn() {
    try (Namespace host = new Namespace()) {
      String line = "./inspect --promiscuous --duration 1ms -i ";
      host.shell(line + "any").ok().said("warning: any: Promiscuous mode not supported");
      assertFalse(host.shell(line + "lo").ok().err().contains("warning"));
    }
  }
}
