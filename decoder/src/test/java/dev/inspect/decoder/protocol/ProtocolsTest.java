package dev.inspect.decoder.protocol;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.decoder.message.Talk;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The corners of the protocols that the samples do not reach. */
class ProtocolsTest {
  private static final String QUESTION = "0161 0474657374 00 0001 0001";
  private static final String HELLO =
      Talk.hex(
          "01000040 0303"
              + "00".repeat(32)
              + "00 0002 1301 0100 0015 0000 0006 0004 00 0001 78 002b 0007 06 0a0a 0303 0304");

  private static byte[] bytes(String hex) {
    return Talk.hex(hex).getBytes(ISO_8859_1);
  }

  private static String command(String... words) {
    return "*"
        + words.length
        + "\r\n"
        + Stream.of(words)
            .map(w -> "$" + w.length() + "\r\n" + w + "\r\n")
            .collect(Collectors.joining());
  }

  @Test
  void dnsKeepsWhatItCanOfADamagedMessage() {
    Talk.late()
        .port(53)
        .datagram(
            false,
            bytes(
                "0001 8180 0001 0003 0000 0000"
                    + QUESTION
                    + "c00c 0001 0001 0000003c 0001 ff c00c 0001 0001 0000003c 0004 0a000001 c0"))
        .datagram(false, bytes("0002 8180 0001 0000 0000 0000 c00c 0001 0001"))
        .datagram(true, bytes("ff"))
        .shows(
            "name answers.0.data answers.1.data",
            "response|a.test|\\# 1 ff|10.0.0.1",
            "error",
            "error",
            "data");
  }

  @Test
  void multicastDnsIgnoresTheCacheFlushBit() {
    Talk.late()
        .port(5353)
        .datagram(
            true,
            bytes(
                "0000 8400 0000 0001 0000 0000 0161 056c6f63616c 00 0001 8001 00000078 0004 0a000001"))
        .shows("name answers", "response|[{name:a.local,type:A,class:IN,ttl:120,data:10.0.0.1}]");
  }

  @Test
  void dnsNamesReadAsTheyWereWritten() {
    Talk.late()
        .port(5353)
        .datagram(
            false,
            bytes(
                "0000 8400 0001 0001 0000 0000 044120c3a9 00 000c 0001 c00c 000c 0001 00000078 0006 03622040 c00c"))
        .datagram(true, bytes("0001 0000 0001 0000 0000 0000 00 0002 0001"))
        .shows(
            "name answers.0.data summary",
            "response|A é|b @.A é|response PTR A é: b @.A é",
            "query||query NS .");
  }

  @Test
  void dnsOverTcpIsFoundOnAnyPort() {
    Talk.tcp()
        .client(Talk.hex("0018 0007 0100 0001 0000 0000 0000" + QUESTION))
        .server(Talk.hex("000c 0007 8105 0000 0000 0000 0000"))
        .shows("id rcode latency", "query|7", "response|7|REFUSED|0.001");
  }

  @Test
  void aTlsHelloMaySpanRecordsAndFollowAPreamble() {
    Talk talk = Talk.tcp().client("STARTTLS\r\n");
    for (int at = 0; at < HELLO.length(); at += 3) {
      String part = HELLO.substring(at, Math.min(at + 3, HELLO.length()));
      talk.client("\26\3\1\0" + (char) part.length() + part);
    }
    talk.shows("sni versions notes", "data", "client_hello|x|[TLS 1.3,TLS 1.2]");
  }

  @Test
  void aCutTlsHelloGivesWhatItHas() {
    Talk.tcp()
        .client("\26\3\1\0\104" + HELLO.substring(0, 60))
        .lose(true, 8)
        .shows("sni notes", "gap", "client_hello|x|[cut by a gap]");
  }

  @Test
  void jsonRpcPairsBatchesByIdAndDirection() {
    Talk.tcp()
        .client(
            "[{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"n\303\251\"},{\"id\":\"1\",\"method\":\"text\"}]")
        .server(
            "{\"id\":1,\"method\":\"back\"}[{\"id\":\"1\",\"result\":null},{\"result\":{\"id\":5},\"id\":1}]")
        .client("{\"id\":1,\"error\":\"no\",\"result\":null}")
        .shows(
            "id method error",
            "request|1|né",
            "request|1|text",
            "request|1|back",
            "response|1|text",
            "response|1|né",
            "response|1|back|no");
  }

  @Test
  void jsonRpcReadsLanguageServersAndResumesAfterABrokenLine() {
    Talk.tcp()
        .client("Content-Length: 30\r\n\r\n{\"jsonrpc\":\"2.0\",\"method\":\"a\"}")
        .client("{\"broken\n{\"method\":\"b\"}\n" + "[".repeat(5000) + "]".repeat(5000))
        .shows("method", "notification|a", "error", "notification|b", "error");
  }

  @Test
  void otherJsonIsNotJsonRpc() {
    Talk.tcp()
        .client("{\"note\":\"jsonrpc\",\"in\":{\"jsonrpc\":1}}\n")
        .server("GE")
        .shows("offset", "data|0", "data|0");
  }

  @Test
  void natsPayloadsMayHoldAnything() {
    Talk.tcp()
        .server("INFO {}\r\n")
        .client("pub\ta  in.1 8\r\nPING\r\n\r\n\r\nPUB a\r\nPING\r\n")
        .server("MSG in.1 9 0\r\n\r\n")
        .shows(
            "subject payload_len request_subject",
            "info|2",
            "pub|a|8",
            "error",
            "data|7",
            "ping",
            "msg|in.1|0|a");
  }

  @Test
  void redisPushesAndAttributesDoNotTakeARepliesTurn() {
    Talk.tcp()
        .client(command("get", "a") + command("LRANGE", "b") + command("GET", "c") + command("X"))
        .server(">2\r\n+invalidate\r\n_\r\n|1\r\n+ttl\r\n:5\r\n$0\r\n\r\n")
        .server(
            command("message", "x", "y")
                + "$?\r\n;2\r\nab\r\n;1\r\nc\r\n;0\r\n%?\r\n+k\r\n#t\r\n.\r\n")
        .shows(
            "summary",
            "command|GET a",
            "command|LRANGE b",
            "command|GET c",
            "command|X",
            "push|[invalidate, nil]",
            "reply|\"\" (GET)",
            "reply|[\"message\", \"x\", \"y\"] (LRANGE)",
            "reply|\"abc\" (GET)",
            "reply|{k: true} (X)");
  }

  @Test
  void redisKnowsWhichCommandsGetNoReply() {
    Talk.tcp()
        .client(command("CLIENT", "REPLY", "SKIP") + command("SET", "a", "1") + command("GET", "a"))
        .server("$1\r\n1\r\n")
        .shows("command", "command|CLIENT", "command|SET", "command|GET", "reply|GET");
  }

  @Test
  void redisFindsTheClientWhenTheFlowGuessedWrongly() {
    Talk.late()
        .server(command("GET", "a"))
        .client("$-1\r\n")
        .shows("command reply_type", "command|GET", "reply|GET|null");
  }

  @Test
  void redisNestingIsLimited() {
    Talk.tcp("9000=redis")
        .server("*1\r\n".repeat(33))
        .server("+OK\r\n")
        .shows("reply_type", "error", "data", "reply|simple");
  }

  @Test
  void passwordsAreMaskedInText() {
    String redis = Talk.verbose().client(command("HELLO", "3", "auth", "ada", "s3cret")).text();
    String nats = Talk.verbose().client("CONNECT {\"auth_token\": \"a\\\"s3cret\"}\r\n").text();
    assertTrue(redis.contains("HELLO 3 auth ada ***") && nats.contains("\"***\""), redis + nats);
    assertFalse((redis + nats).contains("s3cret"), redis + nats);
  }

  @Test
  void aDelimiterMayOverlapItselfAndSpanSegments() {
    Talk.tcp("9000=delimiter:aa\\x62")
        .client("1aa")
        .client("ab2a")
        .fin(true)
        .shows("payload_text notes", "frame|1a", "frame|2a|[no delimiter ends it]");
  }

  @Test
  void magicBytesFindTheNextFrameAfterAGap() {
    Talk.tcp("9000=length:offset=2,width=2,adjust=-4")
        .client("MG\0\6hi")
        .lose(true, 5)
        .client("stMG\0\7new")
        .shows(
            "payload_text header_hex", "frame|hi|4d470006", "gap", "data|st", "frame|new|4d470007");
  }

  @Test
  void eachDatagramIsFramedOnItsOwn() {
    Talk.late("9000=lines")
        .datagram(true, bytes("610a62"))
        .datagram(true, bytes("63"))
        .shows("payload_text notes", "frame|a", "frame|b", "frame|c");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "http; PORT=PROTOCOL",
        "x=http; not a port",
        "1=smtp; use http,",
        "1=delimiter:; 1 to 64",
        "1=delimiter:\\q; 1 to 64",
        "1=length:width=9; from 1 to 8",
        "1=length:size=2; not a setting",
        "1=length:order=up; big or little"
      })
  void aWrongAssignmentSaysWhatToWrite(String assignment, String cure) {
    String said =
        assertThrows(IllegalArgumentException.class, () -> Protocols.map(List.of(assignment)))
            .getMessage();
    assertTrue(said.contains(cure), said);
  }
}
