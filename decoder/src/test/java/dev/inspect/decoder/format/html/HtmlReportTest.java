package dev.inspect.decoder.format.html;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.inspect.capture.Summary;
import dev.inspect.decoder.flow.Dialogue;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.group.Latencies;
import dev.inspect.decoder.message.Talk;
import dev.inspect.decoder.packet.PacketSink;
import dev.inspect.decoder.record.Masking;
import dev.inspect.decoder.select.Search;
import dev.inspect.decoder.view.Query;
import dev.inspect.decoder.view.View;
import dev.inspect.decoder.view.Views;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The data inside the page. What the page does with it is tested in a browser. */
class HtmlReportTest {
  private static final String GET = "GET /%s HTTP/1.1\r\nHost: web.test\r\n\r\n";
  private static final String REPLY = "HTTP/1.1 %d X\r\nContent-Length: %d\r\n\r\n%s";

  private final ByteArrayOutputStream page = new ByteArrayOutputStream();
  private HtmlReport report;

  private PacketSink open(Query query) throws IOException {
    String where = query.records().where();
    report =
        new HtmlReport(
            new ReportFilter(query, where == null ? View.CALLS : ReportFilter.subject(where)),
            Masking.ALL);
    return Views.observe(Query.of(View.CALLS), false, null, null, report);
  }

  private JsonNode data() throws IOException {
    report.write(new HtmlReport.Run("test", 0, "1", new Summary(), null), page);
    String text = page.toString(UTF_8);
    int start = text.indexOf('{', text.indexOf("id=\"data\""));
    return new ObjectMapper().readTree(text.substring(start, text.indexOf('<', start)));
  }

  private JsonNode data(Query query, Consumer<Talk> scene) throws IOException {
    Talk talk = new Talk(open(query));
    scene.accept(talk);
    talk.text();
    return data();
  }

  private static void call(Talk talk, String path, int millis, int status, String body) {
    talk.client(GET.formatted(path))
        .pause(millis)
        .server(REPLY.formatted(status, body.length(), body));
  }

  private static List<String> all(JsonNode list, String pointer) {
    List<String> values = new ArrayList<>();
    list.forEach(item -> values.add(item.at(pointer).asText()));
    return values;
  }

  /**
   * Flow 1 is sound; flow 2 has a sound call and a failed one; in flow 3 the reply is cut short.
   */
  private static void threeFlows(Talk talk) {
    call(talk.connect(), "a", 1, 200, "apple");
    call(talk.connect(), "b", 1, 200, "banana");
    call(talk, "c", 1, 500, "cherry");
    talk.connect().client(GET.formatted("d")).server(REPLY.formatted(200, 9, "date")).fin(false);
  }

  @ParameterizedTest
  @CsvSource({
    "tcp.port == 40002,      2,   /b /c, 6",
    "status >= 500,          2,   /c,    6",
    "bytes_received > 60,    2,   /b /c, 6",
    "findings.code == \"cut_short\", 3, /d, 5",
    "kind == \"response\" and payload_text == \"apple\", 1, /a, 4",
    "tcp.flags.fin == 1,     3,   /d,    5"
  })
  void anExpressionPicksWholeFlows(String where, String flows, String calls, int packets)
      throws IOException {
    JsonNode data =
        data(Query.of(View.CALLS).with(Query.Records.ALL.where(where)), HtmlReportTest::threeFlows);
    assertEquals(flows, String.join(" ", all(data.get("flows"), "/id")));
    assertEquals(calls, String.join(" ", all(data.get("calls"), "/operation")).replace("GET ", ""));
    assertEquals(packets, data.at("/totals/packets").asInt());
    assertEquals(data.get("calls").size(), data.at("/totals/calls").asInt());
  }

  @Test
  void aSearchPicksItsCallsAndTheirFlows() throws IOException {
    JsonNode data =
        data(
            Query.of(View.CALLS).with(new Search("cherry", false, false, false)),
            HtmlReportTest::threeFlows);
    assertEquals(List.of("2"), all(data.get("flows"), "/id"));
    assertEquals(List.of("cherry"), all(data.get("calls"), "/response/text"));
  }

  @Test
  void aCallThatTheCaptureLeftOpenIsNotCalledUnanswered() throws IOException {
    JsonNode data = data(Query.of(View.CALLS), talk -> talk.connect().client(GET.formatted("a")));
    assertEquals(
        List.of(1, 0),
        List.of(data.at("/totals/waiting").asInt(), data.at("/totals/unanswered").asInt()));
  }

  @Test
  void secretsAreNowhereInThePage() throws IOException {
    String body = "{\"access_token\":\"hunter2\"}";
    JsonNode data =
        data(
            Query.of(View.CALLS),
            talk -> {
              talk.connect()
                  .client(
                      "GET /?password=hunter2 HTTP/1.1\r\nCookie: a=hunter2\r\nReferer: http://a:hunter2@b/\r\n\r\n");
              talk.server(REPLY.formatted(200, 99, body)).fin(false);
              talk.port(6379)
                  .connect()
                  .client("*2\r\n$4\r\nAUTH\r\n$7\r\nhunter2\r\n")
                  .server("+OK\r\n");
              talk.port(21).connect().client("PASS hunter2\r\n").client("\0\1token=hunter2");
            });
    assertTrue(data.at("/flows/0/findings/0/text").asText().contains("password=***"));
    assertEquals(3, data.get("flows").size());
    assertFalse(page.toString(UTF_8).contains("hunter2"));
    assertFalse(page.toString(UTF_8).contains(HexFormat.of().formatHex("hunter2".getBytes(UTF_8))));
  }

  @Test
  void aFilterDoesNotGiveAwayWhatItLooksFor() throws IOException {
    Query query =
        Query.of(View.CALLS).with(Query.Records.ALL.where("request.headers.cookie == \"hunter2\""));
    assertEquals(
        "calls where request.headers.cookie == ***",
        data(query, talk -> {}).at("/filters/0").asText());
  }

  @Test
  void pastTheLimitsItKeepsFindingsFailuresAndTheSlowest() throws IOException {
    JsonNode data =
        data(
            Query.of(View.CALLS),
            talk -> {
              for (int i = 0; i < 6000; i++) {
                call(
                    talk.connect(),
                    i == 5000 ? "rare" : "item/" + i,
                    i == 4000 ? 900 : 1,
                    i % 2 == 0 && i != 4000 ? 500 : 200,
                    "<\1".repeat(2000));
                talk.fin(true).fin(false);
              }
              talk.connect()
                  .client(GET.formatted("cut"))
                  .server(REPLY.formatted(200, 9, ""))
                  .fin(false);
            });
    assertTrue(page.size() < 10_000_000, page.size() + " bytes");
    assertEquals(6001, data.at("/totals/flows").asInt());
    assertEquals(2999, data.at("/totals/failed").asInt());
    assertEquals(List.of(2000, 5000), List.of(data.get("flows").size(), data.get("calls").size()));
    assertEquals("cut_short", data.at("/flows/0/findings/0/code").asText());
    assertFalse(data.at("/flows/0/steps").isEmpty());
    assertTrue(
        all(data.get("calls"), "/request/summary")
            .containsAll(List.of("GET /item/4000", "GET /rare")));
    Summary summary = new Summary();
    report.summarize(summary);
    assertEquals(
        "4001 flows counted but not listed, 1001 calls counted but not listed", summary.toString());
  }

  @Test
  void wordsThatGrowWhenEscapedCannotSwellThePage() throws IOException {
    JsonNode data =
        data(
            Query.of(View.CALLS),
            talk -> {
              talk.connect();
              for (int i = 0; i < 5000; i++) {
                call(talk, "<".repeat(300), 1, 200 + i % 2 * 300, "");
              }
            });
    assertTrue(page.size() < 10_000_000, page.size() + " bytes");
    assertTrue(data.get("calls").size() > 1000);
  }

  @Test
  void aLongLadderKeepsItsEndsAndWhatTheFindingCitesAndCountsTheRest() throws IOException {
    Dialogue dialogue = new Dialogue(open(Query.of(View.CALLS))).handshake();
    for (int i = 0; i < 9000; i++) {
      dialogue.data(Side.CLIENT, i, 0, "\0");
      if (i == 5000) {
        dialogue.window(0).ack(Side.SERVER, 0, i + 1).after(900);
      }
      dialogue.ack(Side.SERVER, 0, i + 1);
    }
    dialogue.finish();
    JsonNode flow = data().at("/flows/0");
    List<JsonNode> packets = flow.get("steps").findParents("seq");
    List<Long> numbers = packets.stream().map(step -> step.get("n").asLong()).toList();
    assertEquals("zero_window", flow.at("/findings/0/code").asText());
    flow.at("/findings/0/packets")
        .forEach(cited -> assertTrue(numbers.contains(cited.asLong()), cited::toString));
    assertTrue(flow.get("steps").size() <= 2000 && numbers.containsAll(List.of(1L, 18_004L)));
    int skipped = flow.findValues("skippedPackets").stream().mapToInt(JsonNode::asInt).sum();
    assertEquals(18_004, packets.size() + skipped);
  }

  @Property(seed = "1", tries = 50)
  void theTimelineLosesNothingAsItWidens(@ForAll Random random) {
    Timeline timeline = new Timeline();
    Latencies whole = new Latencies();
    for (int i = 0; i < 500; i++) {
      Timeline.Span span = timeline.at(random.nextLong() >> Math.max(1, 50 - i / 8));
      long latency = random.nextInt(1_000_000);
      span.sent++;
      span.latencies = span.latencies == null ? new Latencies() : span.latencies;
      span.latencies.add(latency);
      whole.add(latency);
    }
    Latencies joined = new Latencies();
    timeline.spans().stream()
        .filter(span -> span.latencies != null)
        .forEach(span -> joined.addAll(span.latencies));
    assertTrue(timeline.spans().size() <= 120);
    assertEquals(500, timeline.spans().stream().mapToLong(span -> span.sent).sum());
    for (int percent : new int[] {0, 50, 95, 100}) {
      assertEquals(whole.percentile(percent), joined.percentile(percent));
    }
  }
}
