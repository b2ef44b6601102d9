package dev.inspect.decoder.protocol;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.decoder.message.Talk;
import dev.inspect.decoder.message.parse.Budget;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.HttpResponseEncoder;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.HexFormat;
import java.util.List;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPOutputStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HttpTest {
  private static final String GET = "GET /a HTTP/1.1\r\n\r\n";
  private static final String OK = "HTTP/1.1 200 OK\r\n";
  private static final String CHUNKED = OK + "Transfer-Encoding: chunked\r\n";

  private static String ok(String headers, String body) {
    return OK + headers + "Content-Length: " + body.length() + "\r\n\r\n" + body;
  }

  private static String chunk(String bytes) {
    return Integer.toHexString(bytes.length()) + "\r\n" + bytes + "\r\n";
  }

  static String gzip(String text) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(bytes)) {
      out.write(text.getBytes(ISO_8859_1));
    }
    return Talk.string(bytes.toByteArray());
  }

  /** Takes everything that an encoder has written. */
  static String written(EmbeddedChannel encoder) {
    StringBuilder bytes = new StringBuilder();
    for (ByteBuf part = encoder.readOutbound(); part != null; part = encoder.readOutbound()) {
      bytes.append(part.toString(ISO_8859_1));
      part.release();
    }
    return bytes.toString();
  }

  @Property(tries = 200, seed = "1")
  void readsWhatNettyWrites(@ForAll byte[] first, @ForAll byte[] second, @ForAll boolean chunked) {
    var head = new DefaultHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.CREATED);
    head.headers()
        .set(
            chunked ? "Transfer-Encoding" : "Content-Length",
            chunked ? "chunked" : first.length + second.length + 1);
    EmbeddedChannel encoder = new EmbeddedChannel(new HttpResponseEncoder());
    encoder.writeOutbound(head);
    for (byte[] part : List.of(first, new byte[] {-1}, second)) {
      encoder.writeOutbound(new DefaultHttpContent(Unpooled.wrappedBuffer(part)));
    }
    encoder.writeOutbound(LastHttpContent.EMPTY_LAST_CONTENT);
    String expected =
        "response|201|" + HexFormat.of().formatHex(first) + "ff" + HexFormat.of().formatHex(second);
    Talk.tcp().server(written(encoder).repeat(2)).shows("status payload_hex", expected, expected);
  }

  @Test
  void pairsPipelinedRequestsAndKnowsWhichResponsesHaveNoBody() {
    String length = "Content-Length: 5\r\n\r\n";
    Talk.tcp()
        .client("HEAD /h HTTP/1.1\r\n\r\n" + GET + "GET /b HTTP/1.1\r\n\r\n")
        .server(
            OK + length + "HTTP/1.1 103 Early Hints\r\n\r\nHTTP/1.1 304 Not Modified\r\n" + length)
        .server(ok("", "hello"))
        .shows(
            "status target latency payload_text",
            "request|/h",
            "request|/a",
            "request|/b",
            "response|200|/h|0.001",
            "response|103|/a|0.001",
            "response|304|/a|0.001",
            "response|200|/b|0.002|hello");
  }

  @Test
  void readsOneDirectionAloneEvenWithAHeadInIt() {
    Talk.late()
        .server("the end of a body")
        .server(OK + "Content-Length: 500\r\n\r\n" + ok("", "hi"))
        .shows("payload_text", "data|the end of a body", "response", "response|hi");
  }

  @Test
  void joinsRepeatedAndFoldedHeadersAndAcceptsBareLineFeeds() {
    Talk.tcp()
        .client("M-SEARCH * HTTP/1.0\nA: 1\na: 2\n  more\nSet-Cookie: x\nset-cookie: y\n\n")
        .shows("method headers", "request|M-SEARCH|{a:1, 2 more,set-cookie:x\\ny}");
  }

  @Test
  void readsChunkExtensionsAndTrailers() {
    Talk.tcp()
        .server(CHUNKED + "\r\n2;x=y\r\nab\r\nA \r\n0123456789\r\n0\r\nSum: 1\r\n\r\n")
        .shows("payload_text trailers.sum", "response|ab0123456789|1");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void inflatesDeflateWithOrWithoutItsWrapper(boolean bare) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out = new DeflaterOutputStream(bytes, new Deflater(6, bare))) {
      out.write("hello hello".getBytes(UTF_8));
    }
    Talk.tcp()
        .server(ok("Content-Encoding: deflate\r\n", Talk.string(bytes.toByteArray())))
        .shows("payload_text notes", "response|hello hello");
  }

  @Test
  void inflatesGzipMembersWithEveryOptionalField() throws IOException {
    String plain = gzip("one ");
    String full =
        Talk.hex("1f8b081e 00000000 0003 0200 6162") + "name\0comment\0cc" + plain.substring(10);
    String coding = "Content-Encoding: gzip\r\n";
    Talk.tcp()
        .server(ok(coding, full + gzip("two")) + ok(coding, "plain"))
        .shows(
            "payload_text notes",
            "response|one two",
            "response|plain|[cannot be inflated: not gzip]");
  }

  @Test
  void cutsLargeBodiesAndBombsAndSaysTheirLength() throws IOException {
    String coding = "Content-Encoding: gzip\r\n";
    Talk talk =
        Talk.within(new Budget(10_000))
            .server(ok("", "x".repeat(200_000)))
            .server(ok(coding, gzip("x".repeat(200_000))))
            .server(ok(coding, gzip("x".repeat(5_000_000))))
            .shows(
                "payload_len body_len truncated notes",
                "response|10000|200000|true",
                "response|10000|200000|true",
                "response|10000|true|[inflates beyond the limit]");
    assertEquals("3 message payloads cut at --max-body", talk.summary());
  }

  @Test
  void dropsAHugeHeaderAndKeepsTheMessage() {
    Talk.tcp()
        .client("GET / HTTP/1.1\r\nA: " + "x".repeat(300_000) + "\r\nB: 1\r\n\r\n")
        .shows("headers notes", "request|{b:1}|[headers over the limit: 1]");
  }

  @Test
  void passesOverAGapInsideABody() {
    Talk.tcp()
        .server(OK + "Content-Length: 10\r\n\r\nabc")
        .lose(false, 4)
        .server("hij" + ok("", "next"))
        .shows("payload_text body_len missing", "gap|4", "response|abc|10|4", "response|next|4");
  }

  @Test
  void doesNotMispairAfterALostResponse() {
    Talk.tcp()
        .client(GET)
        .lose(false, 100)
        .client("GET /b HTTP/1.1\r\n\r\n")
        .server("tail" + ok("", ""))
        .shows(
            "target payload_text", "request|/a", "gap", "request|/b", "data|tail", "response|/b");
  }

  @Test
  void reportsABadChunkAndResumes() {
    Talk.tcp()
        .server(CHUNKED + "\r\n1\r\na\r\nzz\r\n" + ok("", "next"))
        .shows(
            "payload_text notes",
            "error",
            "response|a|[cut by an error]",
            "data|zz\r\n",
            "response|next");
  }

  @Test
  void showsEventsAsTheyComeEvenCompressed() throws IOException {
    String events =
        gzip("event: a\r\ndata: 1\r\n\r\ndata: {\"jsonrpc\":\"2.0\",\"method\":\"m\"}\n\n");
    Talk.tcp()
        .server(CHUNKED + "Content-Type: text/event-stream\r\nContent-Encoding: gzip\r\n\r\n")
        .server(chunk(events.substring(0, 5)) + chunk(events.substring(5)))
        .shows(
            "streaming event method notes",
            "response|true",
            "body|a",
            "body",
            "notification|m",
            "end|[cut short]");
  }

  @Test
  void aResponseThatLastsBecomesPieces() {
    Talk.tcp()
        .client(GET)
        .server(CHUNKED + "\r\n" + chunk("one"))
        .server(chunk("two"))
        .pause(1000)
        .server(chunk("three") + chunk(""))
        .shows(
            "latency payload_text total_len",
            "request",
            "response|0.001",
            "body|one",
            "body|two",
            "body|three",
            "end|11");
  }

  @Test
  void aRefusedUploadNeedNotSendItsBody() {
    Talk.tcp()
        .client("PUT /big HTTP/1.1\r\nExpect: 100-continue\r\nContent-Length: 9999\r\n\r\n")
        .server("HTTP/1.1 413 Too Large\r\nContent-Length: 0\r\n\r\n")
        .client(GET)
        .shows("target body_len", "response|/big", "request|/big", "request|/a");
  }

  @Test
  void readsIcy() {
    Talk.tcp()
        .client("GET / HTTP/1.0\r\n\r\n")
        .server("ICY 200 OK\r\nicy-name: x\r\n\r\nsound")
        .fin(false)
        .shows("version payload_text", "request|HTTP/1.0", "response|ICY", "body|sound", "end");
  }

  @Test
  void connectHandsOverOnlyOnSuccess() {
    String connect = "CONNECT db:6379 HTTP/1.1\r\n\r\n";
    Talk.tcp()
        .client(connect)
        .server("HTTP/1.1 407 Who\r\nContent-Length: 0\r\n\r\n")
        .client(connect)
        .server(OK + "\r\n")
        .client("*1\r\n$4\r\nPING\r\n")
        .server("+PONG\r\n")
        .shows(
            "protocol",
            "request|http",
            "response|http",
            "request|http",
            "response|http",
            "command|redis",
            "reply|redis");
  }

  @Test
  void textMasksSecretsAndIndentsJson() {
    String secrets =
        "Authorization: Basic s3cret\r\nCookie: a=s3cret; b=s3cret\r\nSet-Cookie: a=s3cret; Path=/\r\n";
    String text =
        Talk.verbose()
            .server(ok(secrets, "{\"a\":[1.50]}"))
            .client("GET / HTTP/1.1\r\nCookie: s3cret")
            .text();
    assertFalse(text.contains("s3cret"), text);
    assertTrue(
        text.contains("Basic ***\n    Cookie: a=***; b=***\n    Set-Cookie: a=***; Path=/\n"),
        text);
    assertTrue(text.contains("    {\n      \"a\": [\n        1.50\n      ]\n    }\n"), text);
  }
}
