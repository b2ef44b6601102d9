package dev.inspect.decoder.format;

import static dev.inspect.decoder.packet.Literals.print;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inspect.decoder.format.layout.TextFormat;
import dev.inspect.decoder.format.layout.TextOptions;
import dev.inspect.decoder.packet.Literals;
import dev.inspect.decoder.record.TypedRecord;
import dev.inspect.decoder.select.Grep;
import dev.inspect.decoder.text.Addresses;
import dev.inspect.decoder.text.Buffer;
import dev.inspect.decoder.text.DateText;
import dev.inspect.decoder.text.Finder;
import dev.inspect.decoder.text.Utf8;
import java.io.ByteArrayOutputStream;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.time.Instant;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FormatTest {
  private static final List<String> TRICKY =
      List.of(
          "\u001b[2J",
          "\u009b",
          "\u202e",
          "\u2066",
          "\u061c",
          "\u2028",
          "\r",
          "\n",
          "\r\n",
          "\0",
          "\u007f",
          "\\",
          "\"",
          ",",
          "é",
          "😀",
          Character.toString(0xe0041),
          "plain text here");

  private static TypedRecord payload(byte[] bytes) {
    return Literals.report(Literals.decode(Literals.frame(147, 0, bytes)));
  }

  private static TypedRecord payload(String text) {
    return payload(text.getBytes(UTF_8));
  }

  private static byte[] hostile(long seed) {
    Random random = new Random(seed);
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    boolean broken = random.nextBoolean();
    for (int i = random.nextInt(random.nextInt(20) == 0 ? 3000 : 30); i > 0; i--) {
      bytes.writeBytes(TRICKY.get(random.nextInt(TRICKY.size())).getBytes(UTF_8));
      if (broken) {
        bytes.write(random.nextInt(256));
      }
    }
    return bytes.toByteArray();
  }

  @Property(seed = "4", tries = 500)
  void noFormatLetsAPayloadDriveTheTerminal(@ForAll long seed) {
    TextOptions everything = new TextOptions(false, true, true, true, TextOptions.Time.NONE, null);
    List<String> field = List.of("payload_text");
    for (Format.Factory format :
        List.of(
            TextFormat.of(TextOptions.PLAIN),
            TextFormat.of(everything),
            Format.json(List.of()),
            Format.csv(field),
            Format.columns(field),
            Format.raw(true))) {
      String out = print(payload(hostile(seed)), format).replace("\r\n", "\n");
      assertFalse(out.matches("(?s).*[\\p{Cc}\\p{Cf}\\p{Zl}\\ufffd&&[^\\n\\t]].*"), out);
    }
  }

  @Property(seed = "5", tries = 500)
  void jsonIsLosslessAndIsTextExactlyWhereJavaAgrees(@ForAll long seed) {
    byte[] bytes = hostile(seed);
    JsonNode record = Literals.parse(print(payload(bytes), Format.json(List.of())));
    try {
      assertEquals(
          UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString(),
          record.get("payload_text").asText());
      assertFalse(record.has("payload_hex"));
    } catch (CharacterCodingException e) {
      assertEquals(HexFormat.of().formatHex(bytes), record.get("payload_hex").asText());
      assertFalse(record.has("payload_text"));
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"c080", "e08080", "eda080", "f4908080", "f0808080", "c3", "80", "f8888080"})
  void overlongFormsAndSurrogatesAreNotUtf8(String hex) {
    byte[] bytes = Literals.hex(hex);
    assertFalse(Utf8.isValid(bytes, 0, bytes.length));
  }

  @Test
  void csvQuotesAndDisarmsFormulas() {
    Map<String, String> cells =
        Map.of(
            "=1+1",
            "'=1+1",
            " @x",
            "' @x",
            "-2",
            "'-2",
            "\t=1",
            "\"'\t=1\"",
            "a;=1",
            "\"a;=1\"",
            "say \"hi\", ok",
            "\"say \"\"hi\"\", ok\"",
            "a\r\nb\rc",
            "\"a\r\nb\\rc\"",
            "",
            "\"\"",
            "a=1",
            "a=1");
    cells.forEach(
        (text, cell) ->
            assertEquals(
                "payload_text\n" + cell + "\n",
                print(payload(text), Format.csv(List.of("payload_text")))));
  }

  @Test
  void fieldsPickNestedValuesListsAndHex() {
    TypedRecord report =
        Literals.report(Literals.ethernet("88a8 0064 8100 000a 0800" + Literals.UDP4));
    List<String> fields = List.of("ip.ttl", "vlans", "payload_hex", "tcp.seq", "eth.type", "eth");
    assertEquals(
        "64\t100,10\t6869\t\t34984\t{\"src\":\"02:00:00:00:00:01\",\"dst\":\"02:00:00:00:00:02\",\"type\":34984}\n",
        print(report, Format.columns(fields)));
    assertEquals(
        "{\"type\":\"packet\",\"vlans\":[100,10],\"ip\":{\"ttl\":64},\"payload_hex\":\"6869\"}\n",
        print(report, Format.json(fields.subList(0, 4))));
  }

  @Test
  void aMatchIsHighlightedWhereverItLies() {
    TypedRecord report = payload("x".repeat(200) + "\nthe needle here");
    Finder needle = Grep.regex("ne+dle", false, false).finder();
    for (boolean[] mode : new boolean[][] {{false, false}, {true, false}, {false, true}}) {
      String out =
          print(
              report,
              TextFormat.of(
                  new TextOptions(true, false, mode[0], mode[1], TextOptions.Time.NONE, needle)));
      assertTrue(
          out.contains("\033[0;1;33;7m" + (mode[1] ? "nee" : "needle") + (mode[1] ? "" : "\033[m")),
          out);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "00000000000000000000000000000000, ::",
    "00010000000000000000000000000000, 1::",
    "20010db8000000010001000100010001, 2001:db8:0:1:1:1:1:1",
    "20010db8000000000001000000000001, 2001:db8::1:0:0:1",
    "20010000000000010000000000000001, 2001:0:0:1::1",
    "00000000000000000000ffffc0000280, ::ffff:192.0.2.128",
    "ff000a64, 255.0.10.100"
  })
  void addressesFollowRfc5952(String hex, String text) {
    assertEquals(text, Addresses.ip(Literals.hex(hex), 0, hex.length() / 2));
  }

  @Property(seed = "11", tries = 20)
  void rememberedAddressesReadTheSame(@ForAll long seed) {
    Random random = new Random(seed);
    Buffer out = new Buffer();
    StringBuilder expected = new StringBuilder();
    for (int i = 0; i < 3000; i++) {
      byte[] address = new byte[16];
      Arrays.fill(address, (byte) (random.nextBoolean() ? 0 : 0xab));
      address[random.nextInt(16)] = (byte) random.nextInt(40);
      Addresses.ip(out, address, 0, 16);
      expected.append(Addresses.ip(address, 0, 16));
    }
    assertEquals(expected.toString(), out.toString());
  }

  @Property(seed = "6")
  void numbersAndTimesAgreeWithJava(@ForAll long value) {
    assertEquals(Long.toString(value), new Buffer().number(value).toString());
    assertEquals(
        BigDecimal.valueOf(value, 9).toPlainString(), new Buffer().seconds(value, 9).toString());
    Buffer time = new Buffer();
    DateText.utc().write(time, value);
    assertEquals(Instant.ofEpochSecond(0, value), Instant.parse(time.toString()));
  }
}
