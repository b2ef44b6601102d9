package dev.inspect.decoder.format.har;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.inspect.decoder.message.Talk;
import dev.inspect.decoder.record.Masking;
import dev.inspect.decoder.stage.MaskStage;
import dev.inspect.decoder.view.Query;
import dev.inspect.decoder.view.View;
import dev.inspect.decoder.view.Views;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Packets come a millisecond apart, unless there is a pause. */
class HarWriterTest {
  private static final String OK = "HTTP/1.1 200 OK\r\n";
  private static final String GET = "GET / HTTP/1.1\r\nHost: web.test\r\n\r\n";
  private static final String EMPTY = OK + "Content-Length: 0\r\n\r\n";

  private static JsonNode entries(Masking masking, Consumer<Talk> scene) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    HarWriter archive = new HarWriter(out, masking, "1");
    Query query = Query.of(View.CALLS).with(Query.Messages.USUAL.callsOf(HarWriter.PROTOCOLS));
    Talk talk = new Talk(Views.open(query, false, null, null, new MaskStage(masking, archive)));
    scene.accept(talk);
    talk.text();
    archive.finish();
    return new ObjectMapper().readTree(out.toByteArray()).at("/log/entries");
  }

  private static JsonNode entry(String request, String response) throws IOException {
    return entries(Masking.ALL, talk -> talk.connect().client(request).server(response).fin(false))
        .get(0);
  }

  private static void assertPlain(String expected, JsonNode node) {
    assertEquals(expected, node.toString().replace("\"", ""));
  }

  private static String post(String target, String type, String body) {
    return "POST %s HTTP/1.1\r\nHost: web.test\r\nContent-Type: %s\r\nContent-Length: %d\r\n\r\n%s"
        .formatted(target, type, body.length(), body);
  }

  @Test
  void eachPhaseIsTimedAndOnlyTheFirstCallConnects() throws IOException {
    JsonNode entries =
        entries(
            Masking.ALL,
            talk -> {
              talk.connect().pause(2).client("PUT / HTTP/1.1\r\nContent-Length: 1\r\n\r\n");
              talk.pause(9)
                  .client("a")
                  .pause(99)
                  .server(OK)
                  .pause(4)
                  .server("Content-Length: 1\r\n\r\n");
              talk.pause(24).server("b").client(GET).server(EMPTY);
            });
    assertPlain(
        "{dns:-1,blocked:0,connect:4,ssl:-1,send:10,wait:100,receive:30}",
        entries.at("/0/timings"));
    assertPlain("144", entries.at("/0/time"));
    assertPlain("2023-11-14T22:13:20.001000Z", entries.at("/0/startedDateTime"));
    assertPlain(
        "{dns:-1,blocked:-1,connect:-1,ssl:-1,send:0,wait:1,receive:0}", entries.at("/1/timings"));
  }

  @Test
  void anUnansweredRequestHasStatusZeroAndItsWait() throws IOException {
    JsonNode entry =
        entries(Masking.ALL, talk -> talk.connect().client(GET).pause(499).fin(true)).get(0);
    assertPlain("0", entry.at("/response/status"));
    assertPlain("unanswered", entry.at("/response/_error"));
    assertPlain("500", entry.at("/timings/wait"));
    assertPlain("the client closed the connection", entry.at("/comment"));
  }

  @Test
  void cookiesQueriesAndRedirectsAreTakenApart() throws IOException {
    Consumer<Talk> scene =
        talk ->
            talk.connect()
                .client(
                    "GET /a?q=x+%C3%A9&e&token=t1 HTTP/1.1\r\nHost: web.test\r\nCookie: a=c1; b=c2\r\nX-Vault-Token: t2\r\n\r\n")
                .server(
                    "HTTP/1.1 302 Found\r\nLocation: /b?code=t3\r\nContent-Length: 0\r\nSet-Cookie: s=c3; Path=/; Expires=Mon, 21-Oct-26 07:28:00 GMT; HttpOnly\r\n\r\n");
    JsonNode entry = entries(Masking.NONE, scene).get(0);
    assertPlain(
        "[{name:q,value:x é},{name:e,value:},{name:token,value:t1}]",
        entry.at("/request/queryString"));
    assertPlain("[{name:a,value:c1},{name:b,value:c2}]", entry.at("/request/cookies"));
    assertPlain(
        "[{name:s,value:c3,path:/,expires:2026-10-21T07:28:00Z,httpOnly:true,secure:false}]",
        entry.at("/response/cookies"));
    assertPlain("/b?code=t3", entry.at("/response/redirectURL"));

    JsonNode masked = entries(Masking.ALL, scene).get(0);
    assertPlain("http://web.test/a?q=x+%C3%A9&e&token=***", masked.at("/request/url"));
    assertFalse(Pattern.compile("[tc][123]").matcher(masked.toString()).find(), masked::toString);
  }

  @Test
  void bodiesAreInflatedTranscodedOrInBase64() throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream gzip = new GZIPOutputStream(packed)) {
      gzip.write("é".repeat(100).getBytes(ISO_8859_1));
    }
    JsonNode entry =
        entry(
            post("/", "image/png", "\0\377sig=1"),
            OK
                + "Content-Type: text/plain; charset=latin1\r\nContent-Encoding: gzip\r\n\r\n"
                + Talk.string(packed.toByteArray()));
    assertPlain(
        "{mimeType:image/png,text:AP9zaWc9MQ==,_encoding:base64}", entry.at("/request/postData"));
    assertPlain("é".repeat(100), entry.at("/response/content/text"));
    assertEquals(packed.size(), entry.at("/response/bodySize").asInt());
    assertEquals(100 - packed.size(), entry.at("/response/content/compression").asInt());
  }

  @Test
  void aBodyThatIsCutSaysSo() throws IOException {
    JsonNode response = entry(GET, OK + "Content-Length: 9\r\n\r\nab\303").get("response");
    assertPlain(
        "{size:9,mimeType:x-unknown,text:ab,comment:only the first 3 bytes are given}",
        response.get("content"));
    assertPlain("cut_short", response.get("_error"));
  }

  @Test
  void aLongStreamOfEventsIsWhole() throws IOException {
    String events = "data: 1\n\n".repeat(500);
    JsonNode entry = entry(GET, OK + "Content-Type: text/event-stream\r\n\r\n" + events);
    assertEquals(events, entry.at("/response/content/text").asText());
  }

  @Test
  void aCallThatCarriesOthersIsOneEntry() throws IOException {
    String rpc = "{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"in\",\"params\":{\"password\":\"x\"}}";
    JsonNode entries =
        entries(
            Masking.ALL,
            talk -> talk.connect().client(post("/rpc", "application/json", rpc)).server(EMPTY));
    assertEquals(1, entries.size());
    assertEquals(rpc.replace("x", "***"), entries.at("/0/request/postData/text").asText());
  }

  @ParameterizedTest
  @CsvSource({
    "GET,/a<b>%zz%20é,web.test:81,http://web.test:81/a%3Cb%3E%25zz%20%C3%A9",
    "GET,/,bad host,http://[::1]:80/",
    "GET,http://other.test/a?b,web.test,http://other.test/a?b",
    "CONNECT,other.test:443,,https://other.test:443",
    "OPTIONS,*,web.test,http://web.test"
  })
  void everyFormOfTargetGivesAUrl(String method, String target, String host, String url) {
    assertEquals(url, Urls.absolute(false, host == null ? "" : host, "[::1]:80", method, target));
  }
}
