package dev.inspect.cli.ask;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.cli.support.Child;
import dev.inspect.cli.support.Inspect;
import dev.inspect.cli.support.Namespace;
import dev.inspect.cli.support.Result;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** --where, --by and --every, as users run them. */
class AskingIT {
  @TempDir Path folder;

  @Test
  void thePageShowsRealOutput() throws IOException {
    Matcher shown =
        Pattern.compile("(?m)^\\$ (inspect .*)\n((?:[^$`].*\n)+)")
            .matcher(Files.readString(Inspect.ROOT.resolve("docs/asking.md")));
    int examples = 0;
    for (; shown.find(); examples++) {
      assertEquals(shown.group(2), Inspect.shell("./" + shown.group(1) + " 2>&1").out());
    }
    assertEquals(7, examples);
  }

  @Test
  void whatStandsInForTsharksTablesIsUnderstood() throws IOException {
    Matcher row =
        Pattern.compile("(?m)^\\| .*`-z .* \\| `(-[^`]*--(?:by|every) [^`]*|--(?:by|every) [^`]*)`")
            .matcher(Files.readString(Inspect.ROOT.resolve("docs/coming-from.md")));
    int rows = 0;
    for (; row.find(); rows++) {
      String options = row.group(1).replace("FILTER", "tcp");
      assertTrue(
          Inspect.shell("./inspect samples/http.pcap samples/dns.pcap " + options)
                  .ok()
                  .lines()
                  .size()
              > 1,
          options);
    }
    assertTrue(rows > 10);
  }

  @Test
  void wiresharksNamesAreListed() {
    assertEquals(
        List.of("In --show messages, calls:", "  dns.qry.name dns.qry.type"),
        Inspect.run("fields", "--wireshark", "qry").ok().lines());
  }

  @Test
  void packetsAreCountedAndSavedAsSelected() {
    String saved = folder.resolve("syns.pcapng").toString();
    Inspect.run(
            "samples/tls.pcap",
            "-Y",
            "tcp.flags == 2",
            "-Y",
            "tcp.stream > 0",
            "-c",
            "2",
            "-qw",
            saved)
        .ok();
    assertEquals(
        List.of("0x0002", "0x0002"),
        Inspect.shell("tshark -r " + saved + " -T fields -e tcp.flags").ok().lines());
    Inspect.run("samples/http.pcap", "-Y", "http.request", "-w", saved)
        .ok()
        .said("saves all the selected packets");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--where 'status > 1'|use --show messages or --show calls",
        "--show packets -Y http|use --show messages",
        "--by scr|did you mean src?",
        "--by time|use --every",
        "--by ip|name one of its fields",
        "--sort bytes|add --by",
        "--by src --sort p95|use --show calls",
        "--by src --fields dst|it has src, count, bytes",
        "--every 0|1ms or more"
      })
  void aMistakeIsFoundBeforeTheSourceIsOpened(String options, String cure) {
    assertEquals(2, Inspect.shell("./inspect -r missing.pcap " + options).said(cure).exit());
  }

  @Test
  void aTableKeepsSecretsAsLinesDo() {
    String redis = "./inspect samples/redis.pcap -Y 'command == AUTH' --by command,args,summary";
    for (String view : List.of("messages", "calls")) {
      String secret =
          Inspect.shell(redis + " --format json --show " + view).ok().values("args").get(0);
      assertTrue(
          Inspect.shell(redis + " --show-secrets --show " + view).ok().out().contains(secret));
      String table = Inspect.shell(redis + " --show " + view).ok().out();
      assertTrue(table.matches("(?s).*AUTH +\\*\\*\\* .*") && !table.contains(secret), table);
    }
  }

  @Test
  void aLiveSeriesIsPrintedAsEachSpanEndsAndItsKeysStayText() {
    try (Namespace host = new Namespace()) {
      Child text =
          host.listen("-i", "lo", "--udp", "8080", "--by", "payload_text", "--every", "200ms");
      Child csv =
          host.listen("-i", "lo", "--udp", "8080", "--by", "payload_text", "--format", "csv");
      host.shell("printf '=1\\033[2J\\nx' | socat -u - UDP4:127.0.0.1:8080").ok();
      // No later packet comes to end the span.
      Result series = text.awaitOut("=1\\x1b[2J\\nx").stop().ok();
      assertFalse(series.out().contains("\033"), series.out());
      String table = csv.stop().ok().out();
      assertTrue(table.contains("\"'=1") && !table.contains("\033"), table);
    }
  }
}
