package dev.inspect.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.cli.support.Child;
import dev.inspect.cli.support.Inspect;
import dev.inspect.cli.support.Namespace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jline.utils.AttributedString;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Text on a terminal of a given width, against the same text in a pipe. */
class TerminalWidthIT {
  private static final String TROUBLE = "./inspect -r samples/write-after-close.pcap --problems";

  @TempDir Path folder;

  private static String command(int width, String line) {
    return "COLUMNS= TERM=xterm script -qec 'stty cols " + width + "; " + line + "' /dev/null";
  }

  private static String plain(String text) {
    return text.replace("\r", "").replaceAll("\033\\[[0-9;]*m", "");
  }

  private static String onTerminal(int width, String line) {
    return plain(Inspect.shell(command(width, line)).out());
  }

  private static void assertFits(int width, String text) {
    assertFalse(text.isBlank());
    text.lines()
        .forEach(line -> assertTrue(new AttributedString(line).columnLength() <= width, line));
  }

  private static String words(String text) {
    return text.strip().replaceAll("\\s+", " ");
  }

  private static String pipedFinding() {
    String piped = Inspect.shell(TROUBLE).ok().out();
    return words(
        piped.substring(piped.indexOf("write_after_close")).lines().findFirst().orElseThrow());
  }

  @ParameterizedTest
  @ValueSource(ints = {60, 80, 200})
  void everyViewFits(int width) {
    String files = " samples/{http-features,dns,udp6-echo,vxlan,any,refused,grpc}.pcap";
    Path all = folder.resolve("all.pcapng");
    Inspect.shell("mergecap -a -w " + all + files).ok();
    for (String view :
        List.of("", "-vX", "--show messages -v", "--show calls", "--show flows -v")) {
      assertFits(width, onTerminal(width, "./inspect -r " + all + " " + view));
    }
    assertFits(width, onTerminal(width, "./inspect --help-all; ./inspect fields dns"));
  }

  @Test
  void sentencesWrapAtWordsOnStdoutAndStderr() {
    String shown = onTerminal(60, TROUBLE);
    assertFits(60, shown);
    assertTrue(words(shown).contains(pipedFinding()), shown);

    String wrong = "./inspect -r README.md";
    String complaint = onTerminal(60, wrong + " >/dev/null");
    assertFits(60, complaint);
    assertTrue(complaint.lines().count() > 1, complaint);
    assertEquals(words(Inspect.shell(wrong).err()), words(complaint));
  }

  @Test
  void tablesDropColumns() {
    String flows = "./inspect -r samples/http.pcap --show flows 2>/dev/null";
    assertEquals(
        List.of(
            "FLOW CLIENT SERVER STATE",
            "FLOW CLIENT SERVER SENT RECEIVED STATE",
            "START FLOW CLIENT SERVER LASTED SENT RECEIVED PACKETS RTT STATE"),
        List.of(60, 80, 200).stream()
            .map(width -> onTerminal(width, flows).lines().toList())
            .peek(lines -> assertEquals(2, lines.size(), lines::toString))
            .map(lines -> words(lines.get(0)))
            .toList());
  }

  @Test
  void pipesStayAsTheyAre() {
    String line = "./inspect -r samples/http.pcap 2>/dev/null";
    String piped = Inspect.shell(line).ok().out();
    assertEquals(piped, onTerminal(60, line + " | cat"));
    assertEquals(piped, Inspect.shell("COLUMNS=60 " + line).out());
    assertEquals(piped, onTerminal(60, "COLUMNS=0 " + line));
    assertEquals(piped, onTerminal(0, line));
  }

  @Test
  void previewsOfWideCharactersAreCutToFitAndFollowAResize() {
    try (Namespace net = new Namespace()) {
      Child terminal =
          net.start(command(80, "tty; exec ./inspect -i lo --udp 9000")).awaitOut("listening on");
      String name = terminal.out().lines().findFirst().orElseThrow().strip();
      String send =
          "for i in {1..200}; do printf '\\xe5\\xad\\x97'; done | socat -u - UDP-SENDTO:127.0.0.1:9000";
      net.start("exec socat -u UDP-RECV:9000 /dev/null");
      net.shell("until ss -Hlun | grep -q 9000; do sleep 0.02; done; " + send).ok();
      terminal.awaitOut(text -> hasPreview(text, 80));
      net.start(
          "stty -F " + name + " cols 200; for n in {1..300}; do " + send + "; sleep 0.2; done");
      terminal.awaitOut(text -> hasPreview(text, 200));
    }
  }

  /** Whether a cut preview fills a line, but for the column that a wide character cannot use. */
  private static boolean hasPreview(String text, int width) {
    return plain(text)
        .lines()
        .filter(line -> line.endsWith("字..."))
        .map(line -> width - new AttributedString(line).columnLength())
        .anyMatch(spare -> spare == 0 || spare == 1);
  }

  @Test
  void thePictureBreaksNoWords() throws IOException {
    Path picture = folder.resolve("picture.svg");
    Inspect.shell("scripts/screenshot " + picture).ok();
    String drawn =
        Files.readString(picture)
            .replaceAll("<text [^>]*x=\"14.0\"[^>]*>", " ")
            .replaceAll("<[^>]*>|\n", "")
            .replace("&quot;", "\"")
            .replace("&#x27;", "'");
    assertTrue(words(drawn).contains(pipedFinding()), drawn);
  }
}
