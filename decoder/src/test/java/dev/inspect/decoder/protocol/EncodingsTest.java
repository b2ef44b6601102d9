package dev.inspect.decoder.protocol;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdOutputStream;
import dev.inspect.decoder.format.Format;
import dev.inspect.decoder.format.layout.TextFormat;
import dev.inspect.decoder.format.layout.TextOptions;
import dev.inspect.decoder.message.Talk;
import dev.inspect.decoder.message.parse.Budget;
import dev.inspect.decoder.text.Utf8;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Compression, character sets, and bytes that are in none. */
class EncodingsTest {
  private static final String HELLOS = "hello ".repeat(50);
  private static final String BROTLI = Talk.hex("1f2b01f88d946ede445586966c206f315b1c001c07");
  private static final String ZSTD = Talk.string(Zstd.compress(HELLOS.getBytes(UTF_8)));
  private static final String EVENTS =
      "HTTP/1.1 200 OK\r\nContent-Type: text/event-stream\r\nTransfer-Encoding: chunked\r\n";

  private static String response(String header, String body) {
    return "HTTP/1.1 200 OK\r\n"
        + header
        + "\r\nContent-Length: "
        + body.length()
        + "\r\n\r\n"
        + body;
  }

  private static String chunk(String bytes) {
    return Integer.toHexString(bytes.length()) + "\r\n" + bytes + "\r\n";
  }

  @Test
  void brotliAndZstdAreInflated() {
    Budget budget = new Budget(Budget.DEFAULT_BODY);
    Talk.within(budget)
        .server(
            response("Content-Encoding: br", BROTLI)
                + response("Content-Encoding: zstd", ZSTD + ZSTD))
        .shows(
            "encoding payload_text notes",
            "response|br|" + HELLOS,
            "response|zstd|" + HELLOS + HELLOS);
    assertEquals(0, budget.used());
  }

  @ParameterizedTest
  @ValueSource(strings = {"br", "zstd"})
  void damagedDataIsShownAsSent(String coding) {
    JsonNode record =
        Talk.tcp()
            .server(response("Content-Encoding: " + coding, "not so packed"))
            .records()
            .get(0);
    assertEquals("not so packed", record.get("payload_text").asText());
    assertTrue(record.at("/notes/0").asText().startsWith("cannot be inflated"), record::toString);
  }

  @Test
  void zstdThatEndsEarlyIsToldFromWhole() {
    Talk.tcp()
        .server(response("Content-Encoding: zstd", ZSTD))
        .server(response("Content-Encoding: zstd", ZSTD + ZSTD.substring(0, ZSTD.length() - 1)))
        .shows("notes", "response", "response|[the compressed data ends early]");
  }

  @Test
  void bombsAreCut() {
    String brotli =
        Talk.hex(
            "cfffff7f002400e2b14072effff9ffff0f8004401c1680eefd3fffffff01900088c302d0bdffe7ffff3f"
                + "001200715800baf7fffcffff074002200e0b40f7fe3fffc1eb014800c46101e862d703");
    String zstd = Talk.string(Zstd.compress(new byte[8 << 20]));
    String cut = "response|1000|[inflates beyond the limit]";
    Talk.within(new Budget(1000))
        .server(response("Content-Encoding: br", brotli) + response("Content-Encoding: zstd", zstd))
        .shows("payload_len body_len notes", cut, cut);
  }

  @Test
  void eventsAreShownAsTheyAreFlushed() throws IOException {
    Talk talk =
        Talk.tcp()
            .server(EVENTS + "Content-Encoding: br\r\n\r\n")
            .server(chunk(Talk.hex("0b0980646174613a206f6e65206f6e65206f6e650a0a")))
            .server(chunk(Talk.hex("b00080df48993abea502195d")))
            .server(chunk(Talk.hex("bddda5218fa852018850f93000")))
            .server(chunk("\3") + chunk(""))
            .server(EVENTS + "Content-Encoding: zstd\r\n\r\n");
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (ZstdOutputStream out = new ZstdOutputStream(packed)) {
      out.write("data: three\n\n".getBytes(UTF_8));
      out.flush();
      talk.server(chunk(Talk.string(packed.toByteArray())));
    }
    talk.shows(
        "payload_text",
        "response",
        "body|data: one one one\n\n",
        "body|data: one one one two\n\n",
        "end",
        "response",
        "body|data: three\n\n",
        "end");
    assertTrue(talk.records().get(1).get("time").asText().endsWith(".004000000Z"));
  }

  @Test
  void aDeclaredCharsetIsForTextOutputAlone() {
    String sent =
        response("Content-Type: text/plain; charset=\"GBK\"", Talk.hex("b6a9b5a5 ff"))
            + response("Content-Type: text/html;Charset=iso-8859-1", "Größe")
            + response("Content-Type: text/plain; charset=no-such", "Öl");
    String text = Talk.verbose().server(sent).text();
    assertTrue(
        text.contains("\u8ba2\u5355\\xff") && text.contains("Größe") && text.contains("\\xd6l"),
        text);
    Talk.tcp()
        .server(sent)
        .shows("payload_hex", "response|b6a9b5a5ff", "response|4772f6df65", "response|d66c");
  }

  @Test
  void differentBytesNeverLookAlike() {
    List<Format.Factory> formats =
        List.of(
            TextFormat.of(TextOptions.PLAIN),
            Format.json(List.of("summary")),
            Format.csv(List.of("summary")));
    for (Format.Factory format : formats) {
      Talk talk = new Talk(format, new Budget(Budget.DEFAULT_BODY)).port(6379).connect();
      String text =
          talk.client("GET caf\303\251\377\r\nGET caf\351\r\nGET caf\303\251\r\n")
              .text()
              .replace("\\\\", "\\");
      assertTrue(text.matches("(?s).*GET café\\\\xff.*GET caf\\\\xe9.*GET café[^\\\\]*"), text);
    }
    Talk.tcp()
        .client("GET /\351 HTTP/1.1\r\nA\350: \303\251\351\r\n\r\n")
        .shows("target headers.a\\xe8", "request|/\\xe9|é\\xe9");
  }

  @Property(tries = 300, seed = "7")
  void aStringLosesNoByte(@ForAll byte[] bytes) {
    byte[] mixed = (Talk.hex("f09f9280") + Talk.string(bytes)).getBytes(ISO_8859_1);
    assertArrayEquals(mixed, Utf8.encode(Utf8.decode(mixed, 0, mixed.length)));
  }

  @Test
  void aWebSocketsWindowOutlastsAFinalBlock() {
    // The messages of RFC 7692, 7.2.3.1, 7.2.3.4 and 7.2.3.2; the last refers back.
    Talk.tcp("9000=websocket")
        .server(Talk.hex("c107 f248cdc9c90700 c108 f348cdc9c9070000 c105 f200110000"))
        .shows("payload_text notes", "text|Hello", "text|Hello", "text|Hello");
  }
}
