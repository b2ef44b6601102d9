package dev.inspect.cli.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.inspect.cli.support.Child;
import dev.inspect.cli.support.Inspect;
import dev.inspect.cli.support.Result;
import dev.inspect.cli.support.TlsSite;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Archives of real clients and servers, which a validator from npm must accept. */
class HarIT {
  private static final String CURL = "curl -sS --cacert cert.pem -o /dev/null ";
  private static final String URL = "https://localhost:8443/";

  @TempDir static Path folder;
  private static TlsSite site;

  @BeforeAll
  static void serve() throws IOException {
    site = new TlsSite(folder);
    Path server = Inspect.ROOT.resolve("cli/src/test/resources/tls/server.py");
    site.start("exec /usr/bin/python3 " + server).awaitOut("serving");
  }

  @AfterAll
  static void stop() {
    site.close();
  }

  private static Result validate(byte[] archive) throws IOException {
    Path file = Files.write(folder.resolve("calls.har"), archive);
    return Inspect.shell("node scripts/web/validate-har.js " + file);
  }

  private static JsonNode entries(Result result) throws IOException {
    validate(result.ok().bytes()).ok();
    return new ObjectMapper().readTree(result.bytes()).at("/log/entries");
  }

  private static void assertFetched(JsonNode entry, String version, String url) {
    assertEquals(url, entry.at("/request/url").asText());
    assertEquals(version, entry.at("/response/httpVersion").asText());
    assertEquals(200, entry.at("/response/status").asInt());
    site.assertBody(Base64.getDecoder().decode(entry.at("/response/content/text").asText()));
  }

  private static double phase(JsonNode entry, String name) {
    return entry.at("/timings/" + name).asDouble();
  }

  @Test
  void theValidatorRefusesWhatIsNoArchive() throws IOException {
    String lacking =
        "{\"log\":{\"version\":\"1.2\",\"creator\":{\"name\":\"\",\"version\":\"\"},\"entries\":[{}]}}";
    assertEquals(1, validate(lacking.getBytes(UTF_8)).said("startedDateTime").exit());
  }

  @Test
  void theSamplesGiveEveryHttpCallAndCountTheOthers() throws IOException {
    String read =
        "./inspect samples/{http,http-features,http2,https,grpc,websocket,redis}.pcap --keylog samples/https.keys ";
    JsonNode entries = entries(Inspect.shell(read + "--format har").said("redis calls left out"));
    List<String> protocols = Inspect.shell(read + "--show calls --json").values("protocol");
    assertTrue(
        entries.size() >= protocols.stream().filter(name -> name.matches("http.?|grpc")).count());
    assertTrue(entries.findValuesAsText("httpVersion").containsAll(List.of("HTTP/1.1", "HTTP/2")));
    assertEquals(
        0,
        entries(Inspect.shell(read + "--format har -Y 'status == 599'").said("nothing to show"))
            .size());
    assertEquals(2, entries(Inspect.shell(read + "--format har --limit 2")).size());
  }

  /** Each of curl's clocks starts before our packet for it, and stops after. */
  @ParameterizedTest
  @ValueSource(strings = {"1.2", "1.3"})
  void aCommandsCallsAreDecryptedAndTimedWithinItsOwnClocks(String tls) throws IOException {
    String curl =
        CURL
            + "-w 'took %{time_total}\\n' -u ann:hunter2 --tls-max "
            + tls
            + " '"
            + URL
            + "?token=hunter2' -o /dev/null "
            + URL;
    Result result = site.shell(Inspect.LAUNCHER + " run --format har -- " + curl);
    JsonNode entries = entries(result);
    JsonNode first = entries.get(0);
    assertFetched(first, "HTTP/1.1", URL + "?token=***");
    assertTrue(result.out().contains("Basic ***") && !result.out().contains("hunter2"));
    assertTrue(
        phase(first, "connect") > phase(first, "ssl") && phase(first, "ssl") > 0,
        first.get("timings")::toString);
    assertTrue(phase(first, "wait") > 0);
    double took = Double.parseDouble(result.err().replaceFirst("(?s).*?took (\\S+).*", "$1"));
    assertTrue(first.get("time").asDouble() <= took * 1000);
    assertEquals(-1, phase(entries.get(1), "ssl"));
  }

  @Test
  void http3HasItsHandshakeAsConnectAndTls() throws IOException {
    site.serve("exec gtlsserver -q -d . 127.0.0.1 4433 key.pem cert.pem", 4433);
    String get =
        "gtlsclient -q --exit-on-all-streams-close 127.0.0.1 4433 https://localhost:4433/body";
    JsonNode entry = entries(site.shell(Inspect.LAUNCHER + " run --format har -- " + get)).get(0);
    assertFetched(entry, "HTTP/3", "https://localhost:4433/body");
    assertTrue(phase(entry, "ssl") > 0);
    assertEquals(phase(entry, "ssl"), phase(entry, "connect"));
  }

  @Test
  void itIsStreamedAndEndsWellAtCtrlC() throws IOException {
    Child capture =
        site.net.listen(
            "-i", "lo", "--tcp", "8443", "--keylog", site.file("server.keys"), "--format", "har");
    site.shell(CURL + URL + "first");
    capture.awaitOut(URL + "first");
    site.start("exec " + CURL + "-v " + URL + "stuck").awaitErr("> GET /stuck");
    site.shell(CURL + URL + "last");
    JsonNode entries = entries(capture.awaitOut(URL + "last").signal("INT").finish());
    assertEquals(List.of("ok", "ok", "unanswered"), entries.findValuesAsText("_outcome"));
  }

  @ParameterizedTest
  @CsvSource({
    "--show flows,only calls",
    "--by status,layout of its own",
    "--problems,no findings",
    "-w -,needs stdout"
  })
  void whatDoesNotFitIsRefused(String options, String message) {
    Inspect.shell("./inspect samples/http.pcap --format har " + options).failed(2, message);
  }
}
