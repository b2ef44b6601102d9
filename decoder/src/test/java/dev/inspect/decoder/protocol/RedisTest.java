package dev.inspect.decoder.protocol;

import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.decoder.format.Format;
import dev.inspect.decoder.message.Talk;
import dev.inspect.decoder.message.parse.Budget;
import dev.inspect.decoder.view.View;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Replication, the cluster bus and passwords. */
class RedisTest {
  private static final String MARK = "0123456789".repeat(4);

  private static String array(String... words) {
    return "*"
        + words.length
        + "\r\n"
        + Stream.of(words)
            .map(w -> "$" + w.length() + "\r\n" + w + "\r\n")
            .collect(Collectors.joining());
  }

  @ParameterizedTest
  @ValueSource(strings = {"$9\r\nREDIS\r\n01", "$EOF:" + "MARK\r\nREDIS\r\n01MARK"})
  void aSnapshotIsFollowedByCommandsBothWays(String snapshot) {
    String sent =
        "+FULLRESYNC a 0\r\n\n\n" + snapshot.replace("MARK", MARK) + array("SET", "a", "1");
    for (int size : new int[] {1, 7, 1000}) {
      Talk talk = Talk.tcp().client(array("PSYNC", "?", "-1"));
      for (int at = 0; at < sent.length(); at += size) {
        talk.server(sent.substring(at, Math.min(sent.length(), at + size)));
      }
      talk.client("\n" + array("REPLCONF", "ACK", "1"))
          .shows(
              "command body_len",
              "command|PSYNC|30",
              "reply|PSYNC|14",
              "snapshot|9",
              "command|SET|27",
              "command|REPLCONF|34");
    }
  }

  @Test
  void aSnapshotWhoseEndWasLostEndsWithTheReplicasWord() {
    Talk.tcp()
        .client(array("SYNC"))
        .server("$EOF:" + MARK + "\r\nREDIS")
        .lose(false, 100)
        .client(array("REPLCONF", "ACK", "1"))
        .server(array("PING"))
        .shows(
            "command notes",
            "command|SYNC",
            "gap",
            "command|REPLCONF",
            "snapshot|[cut by a gap]",
            "command|PING");
  }

  @Test
  void replicationMakesNoCallsThatGoUnanswered() {
    Talk.calls()
        .client(array("PSYNC", "a", "7"))
        .server("+CONTINUE\r\n" + array("PING"))
        .client(array("REPLCONF", "ACK", "7"))
        .shows("operation outcome", "call|PSYNC|ok");
    Talk late =
        new Talk(
            View.CALLS,
            Format.json(List.of()),
            new Budget(Budget.DEFAULT_BODY),
            Protocols.map(List.of()),
            Talk::rethrow);
    late.server(array("SET", "a", "1"))
        .client(array("REPLCONF", "ACK", "7"))
        .server(array("PING"))
        .shows("operation");
  }

  @Test
  void theMiddleOfASnapshotIsNoError() {
    Talk.late()
        .port(6379)
        .server("$\1\377\nx\n")
        .server("*z\r\n")
        .shows("offset", "data|0", "data|6");
  }

  @Test
  void theClusterBusNamesTheSender() {
    String rest = "\0".repeat(26) + "a".repeat(40) + "\0".repeat(2176);
    Talk.tcp()
        .client("RCmb" + Talk.hex("000008d0 0001 1b58 0000") + rest)
        .server("RCmb" + Talk.hex("000008de 0001 1b58 0004") + rest + "\0\0\0\4\0\0\0\2newshi")
        .server("RCmb" + Talk.hex("0000001e 0001 0000 8004 0000") + "\0\0\0\4\0\0\0\2newshi")
        .shows(
            "summary",
            "cluster|cluster PING from aaaaaaaa",
            "cluster|cluster PUBLISH news from aaaaaaaa",
            "cluster|cluster PUBLISH news");
  }

  static Stream<List<String>> passwords() {
    String[] settings = new String[202];
    Arrays.fill(settings, "x");
    settings[200] = "masterauth";
    settings[201] = "s3cret";
    return Stream.of(
        List.of(array("SENTINEL", "SET", "m", "quorum", "2", "AUTH-PASS", "s3cret")),
        List.of(array("sentinel", "config", "set", "sentinel-pass", "s3cret")),
        List.of(array("CONFIG", "SET", "tls-key-file-pass", "s3cret", "primaryauth", "s3cret")),
        List.of("AUTH \"s3cret \\\" s3cret\"\r\n"),
        List.of("auth\t'ada l' 's3cret s3cret'\r\n"),
        List.of("AUTH s3cret s3cret s3cret\r\n"),
        List.of("CONFIG SET \"requirepass\" \"s3cret s3cret\r\n"),
        List.of("*2\r\n$4\r\nAUTH\r\n$9\r\ns3cret"),
        List.of(array("CONFIG", "GET", "requirepass"), array("requirepass", "s3cret\r\ns3cret")),
        List.of(array("CONFIG", "GET", "*"), array(settings)),
        List.of(array("CONFIG", "GET", "*"), "%1\r\n+requirepass\r\n$9\r\ns3cret"),
        List.of(array("EXEC"), "*1\r\n" + array("requirepass", "s3cret")),
        List.of(array("ACL", "GENPASS"), "$6\r\ns3cret\r\n"),
        List.of(
            array("HELLO", "3", "AUTH", "a", "s3cret"),
            "-ERR unknown command, with args beginning with: `s3cret`\r\n"));
  }

  @ParameterizedTest
  @MethodSource
  void passwords(List<String> turns) {
    Talk talk = Talk.verbose().port(6379).connect().client(turns.get(0));
    String text = talk.server(turns.size() > 1 ? turns.get(1) : "").text();
    assertTrue(text.contains("redis") && !text.contains("s3cret"), text);
  }

  @Test
  void whatIsNoPasswordStays() {
    Talk.tcp()
        .client(array("CONFIG", "GET", "requirepass", "port") + array("HGETALL", "h"))
        .server(array("requirepass", "", "port", "1") + array("bus-pass", "yes"))
        .client("SET 'a b' \"\\x41\\n\"\r\n")
        .shows(
            "summary",
            "command|CONFIG GET requirepass port",
            "command|HGETALL h",
            "reply|[\"requirepass\", \"\", \"port\", \"1\"] (CONFIG)",
            "reply|[\"bus-pass\", \"yes\"] (HGETALL)",
            "command|SET \"a b\" A\n");
  }
}
