package dev.inspect.decoder.protocol;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import com.github.luben.zstd.Zstd;
import dev.inspect.decoder.message.Talk;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.http2.DefaultHttp2Headers;
import io.netty.handler.codec.http2.DefaultHttp2HeadersEncoder;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class Http2Test {
  private static final String PREFACE = "PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n";

  /** The first two requests of RFC 7541, C.4; the second refers to the first's authority. */
  private static final String FIRST = Talk.hex("8286 8441 8cf1 e3c2 e5f2 3a6b a0ab 90f4 ff");

  private static final String SECOND = Talk.hex("8286 84be 5886 a8eb 1064 9cbf");
  private static final String STATUS_200 = Talk.hex("88");
  private static final String GRPC = Talk.hex("838684 5f10") + "application/grpc";

  private static String frame(int type, int flags, int stream, String payload) {
    return Talk.hex("%06x %02x %02x %08x".formatted(payload.length(), type, flags, stream))
        + payload;
  }

  private static String message(String bytes) {
    return Talk.hex("00 %08x".formatted(bytes.length())) + bytes;
  }

  @Test
  void joinsContinuationsAndSkipsPaddingPriorityAndUnknownFrames() {
    Talk.tcp()
        .client(PREFACE + frame(1, 0x29, 1, "\2" + "\0\0\0\0\1" + FIRST.substring(0, 6) + "\0\0"))
        .client(
            frame(9, 4, 1, FIRST.substring(6)) + frame(0x42, 0, 0, "new") + frame(1, 5, 3, SECOND))
        .shows(
            "stream host headers.cache-control",
            "request|1|www.example.com",
            "request|3|www.example.com|no-cache");
  }

  @Test
  void anUpgradeAnswersItsRequestOnStreamOne() {
    Talk.tcp()
        .client("GET /up HTTP/1.1\r\nUpgrade: h2c\r\n\r\n")
        .server("HTTP/1.1 101 OK\r\nUpgrade: h2c\r\n\r\n" + frame(4, 0, 0, ""))
        .client(PREFACE + frame(4, 0, 0, ""))
        .server(frame(1, 4, 1, STATUS_200) + frame(0, 1, 1, "hi"))
        .shows(
            "protocol target payload_text",
            "request|http|/up",
            "response|http|/up",
            "response|http2|/up|hi");
  }

  @Test
  void marksWhatALateCaptureCannotKnow() {
    Talk.late()
        .client(frame(1, 5, 3, SECOND))
        .client(frame(1, 5, 5, Talk.hex("8284be")))
        .shows(
            "target headers.? headers.cache-control", "request|/|?|no-cache", "request|/|no-cache");
  }

  @Test
  void findsGrpcInALateCapture() {
    Talk.late()
        .client(frame(1, 4, 9, Talk.hex("8386c0bf")) + frame(0, 1, 9, message("\b\7")))
        .shows("protocol fields", "request|http2", "request|grpc|[{number:1,type:varint,value:7}]");
  }

  @Test
  void aLargerTableIsAccepted() {
    Talk.tcp()
        .client(PREFACE + frame(1, 5, 1, Talk.hex("3fe1ff03") + FIRST))
        .shows("host", "request|www.example.com");
  }

  @Test
  void aBadBlockCostsOnlyItself() {
    Talk.tcp()
        .client(PREFACE + frame(1, 5, 1, Talk.hex("ff7f")) + frame(1, 5, 3, FIRST))
        .shows("host", "error", "request|www.example.com");
  }

  @Test
  void aResetEndsBothDirections() {
    Talk.tcp()
        .client(PREFACE + frame(1, 5, 1, FIRST))
        .server(frame(1, 4, 1, STATUS_200) + frame(0, 0, 1, "par"))
        .client(frame(3, 0, 1, "\0\0\0\b"))
        .shows("payload_text notes error", "request", "response|par|[reset]", "reset|CANCEL");
  }

  @Test
  void grpcMessagesNeedNotMatchFrames() {
    String two = message(Talk.hex("0a03 089601 12 02 00ff 1d 0000c03f 23 0801 24")) + message("");
    Talk.tcp()
        .client(
            PREFACE
                + frame(1, 4, 1, GRPC)
                + frame(0, 0, 1, two.substring(0, 3))
                + frame(0, 1, 1, two.substring(3)))
        .shows(
            "summary",
            "request|POST /",
            "request|request / {1: {1: 150}, 2: 0x00ff, 3: 1.5, 4: {1: 1}}",
            "request|request / {}");
  }

  @Test
  void deepProtobufStopsAtTheLimit() {
    String nested = "\b\1";
    for (int i = 0; i < 40; i++) {
      nested = "\n" + (char) nested.length() + nested;
    }
    JsonNode call =
        Talk.tcp()
            .client(PREFACE + frame(1, 4, 1, GRPC) + frame(0, 1, 1, message(nested)))
            .records()
            .get(1);
    assertEquals("bytes", call.at("/fields/0".repeat(16) + "/type").asText());
  }

  @Test
  void aLateCaptureFindsAFailureWhoseCodeIsUnknown() {
    Talk.late()
        .client(frame(1, 4, 9, Talk.hex("c38386c1")) + frame(0, 1, 9, message("\b\7")))
        .server(frame(1, 5, 9, Talk.hex("88c1be 000c") + "grpc-message\10no%20%e9"))
        .shows(
            "protocol error",
            "request|http2",
            "request|grpc",
            "response|http2",
            "status|grpc|no \\xe9");
  }

  @Test
  void trailersWithUnknownNamesAreKnownByTheirValues() {
    Talk.late()
        .client(frame(1, 4, 9, Talk.hex("8386c1")) + frame(0, 1, 9, message("\b\7")))
        .server(frame(1, 5, 9, Talk.hex("88c1 7f0101") + "5" + Talk.hex("7f0104") + "gone"))
        .shows("status_name error", "request", "request", "response", "status|NOT_FOUND|gone");
  }

  @Test
  void aLateCaptureMayStartInsideAMessageOfAStream() {
    Talk.late()
        .port(50_051)
        .server(frame(8, 0, 0, "\0\0\0\1") + frame(0, 0, 7, "the rest"))
        .server(frame(0, 0, 7, message("\b\1")) + frame(1, 5, 7, Talk.hex("bf")))
        .shows(
            "protocol summary",
            "body|http2|body",
            "response|grpc|response {1: 1}",
            "status|grpc|status ?");
  }

  @Test
  void oneGrpcMessageIsEnoughToBeRecognised() {
    String zstd = Talk.string(Zstd.compress(new byte[] {8, 1}));
    Talk.late()
        .server(frame(0, 0, 7, "\1" + message(zstd).substring(1)))
        .shows("summary", "response|response {1: 1}");
    Talk.late().server(frame(0, 0, 7, "\0".repeat(10))).shows("", "data");
  }

  @Property(tries = 40, seed = "8")
  void headersComeOutAsNettyPutThemIn(@ForAll long seed) throws Exception {
    Random random = new Random(seed);
    var encoder = new DefaultHttp2HeadersEncoder((name, value) -> false, true, 16, 20);
    Talk talk = Talk.tcp().client(PREFACE);
    List<String> expected = new ArrayList<>();
    for (int stream = 1; stream < 200; stream += 2) {
      String path = "/" + "p".repeat(random.nextInt(30));
      String value = "v".repeat(random.nextInt(12) * (random.nextInt(20) == 0 ? 500 : 40));
      var headers = new DefaultHttp2Headers().method("GET").path(path).add("x-a", value);
      if (random.nextInt(20) == 0) {
        encoder.maxHeaderTableSize(random.nextInt(8000));
      }
      var block = Unpooled.buffer();
      encoder.encodeHeaders(stream, headers, block);
      talk.client(frame(1, 5, stream, block.toString(ISO_8859_1)));
      expected.add("request|" + path + "|" + value);
    }
    talk.shows("target headers.x-a", expected.toArray(String[]::new));
  }
}
