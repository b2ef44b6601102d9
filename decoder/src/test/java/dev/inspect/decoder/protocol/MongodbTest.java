package dev.inspect.decoder.protocol;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.decoder.message.Talk;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.zip.DeflaterOutputStream;
import org.bson.RawBsonDocument;
import org.junit.jupiter.api.Test;

class MongodbTest {
  private static String int4(int value) {
    return Talk.string(ByteBuffer.allocate(4).order(ByteOrder.LITTLE_ENDIAN).putInt(value).array());
  }

  private static String bson(String json) {
    ByteBuffer bytes = RawBsonDocument.parse(json).getByteBuffer().asNIO();
    return ISO_8859_1.decode(bytes).toString();
  }

  private static String message(int id, int answers, int opcode, String body) {
    return int4(16 + body.length()) + int4(id) + int4(answers) + int4(opcode) + body;
  }

  private static String msg(int id, int answers, int flags, String json) {
    return message(
        id, answers, 2013, int4(flags) + "\0" + bson(json) + ((flags & 1) == 0 ? "" : "crc!"));
  }

  private static String compressed(int id, int compressor, String plain, String packed) {
    return message(id, 0, 2012, int4(2013) + int4(plain.length()) + (char) compressor + packed);
  }

  @Test
  void repliesArePairedByIdInMidConnection() {
    Talk.late()
        .client(msg(1, 0, 1, "{find: 'a', $db: 'd'}") + msg(2, 0, 0, "{count: 'b', $db: 'd'}"))
        .server(msg(8, 2, 0, "{n: 3, ok: 1}") + msg(9, 1, 1, "{ok: 0, errmsg: 'no', code: 13}"))
        .shows(
            "id command collection documents error_code",
            "request|1|find|a",
            "request|2|count|b",
            "response|2|count|b|3",
            "response|1|find|a|13");
  }

  @Test
  void theOldOpcodesAreRead() {
    Talk.tcp()
        .client(message(0, 0, 2002, int4(0) + "d.a\0" + bson("{x: 1}")))
        .client(message(1, 0, 2004, int4(0) + "d.a\0" + int4(0) + int4(0) + bson("{x: 1}")))
        .server(message(5, 1, 1, "\0".repeat(16) + int4(1) + bson("{ok: 0}")))
        .client(
            message(
                2,
                0,
                2004,
                int4(0) + "d.$cmd\0" + int4(0) + int4(-1) + bson("{$query: {drop: 'a'}}")))
        .shows(
            "summary",
            "request|insert d.a {\"documents\": [{\"x\": 1}]}",
            "request|query d.a {\"x\": 1}",
            "response|1 document (query d.a)",
            "request|drop d.a {\"$query\": {\"drop\": \"a\"}}");
  }

  @Test
  void whatWantsNoReplyIsNoCallAndAStreamIsOne() {
    Talk.calls()
        .client(
            msg(1, 0, 2, "{insert: 'a', $db: 'd'}")
                + msg(2, 0, 0x10000, "{hello: 1, maxAwaitTimeMS: 9}"))
        .server(msg(7, 2, 2, "{ok: 1}") + msg(8, 7, 2, "{ok: 1}"))
        .fin(true)
        .shows("operation outcome", "call|hello|ok");
  }

  @Test
  void compressedMessagesAreInflatedOrReported() throws IOException {
    String plain = int4(0) + "\0" + bson("{ping: 1}");
    ByteArrayOutputStream zlib = new ByteArrayOutputStream();
    try (OutputStream out = new DeflaterOutputStream(zlib)) {
      out.write(plain.getBytes(ISO_8859_1));
    }
    String snappy = "" + (char) plain.length() + (char) (4 * (plain.length() - 1)) + plain;
    Talk.tcp()
        .client(compressed(1, 2, plain, Talk.string(zlib.toByteArray())))
        .client(compressed(2, 1, plain, snappy) + compressed(3, 9, plain, "????"))
        .shows(
            "compression command notes",
            "request|zlib|ping",
            "request|snappy|ping",
            "request|9|[its encoding is not decoded]");
  }

  @Test
  void aLoginIsMasked() {
    String payload = "payload: {$binary: {base64: 'czNjcmV0', subType: '0'}}";
    String text =
        Talk.verbose()
            .client(
                msg(
                    1,
                    0,
                    0,
                    "{hello: 1, speculativeAuthenticate: {saslStart: 1, " + payload + "}}"))
            .server(msg(2, 1, 0, "{conversationId: 1, " + payload + ", ok: 1}"))
            .text();
    assertTrue(text.contains("\"payload\": \"***\""), text);
    assertFalse(text.contains("czNjcmV0") || text.contains("s3cret"), text);
  }

  @Test
  void hostileDocumentsAreSurvived() {
    int depth = 20_000;
    StringBuilder deep = new StringBuilder();
    for (int i = depth; i > 0; i--) {
      deep.append(int4(5 + 8 * i)).append("\3a\0");
    }
    deep.append(int4(5)).append("\0".repeat(depth + 1));
    String huge = int4(13) + "\5b\0" + int4(Integer.MAX_VALUE - 99) + "\0\0";
    Talk.tcp()
        .client(
            message(1, 0, 2013, int4(0) + "\0" + deep) + message(2, 0, 2013, int4(0) + "\0" + huge))
        .shows("command notes", "request|a", "request|b|[its document is damaged]");
  }
}
