package dev.inspect.decoder.protocol;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.decoder.keys.KeySource;
import dev.inspect.decoder.keys.Keyring;
import dev.inspect.decoder.message.Talk;
import dev.inspect.decoder.message.parse.Budget;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class TlsTest {
  private static final String EARLY_DATA = "\0\52\0\0";
  private static final String GET = "GET /a HTTP/1.1\r\n\r\n";
  private static final String OK = "HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nhi";

  private final TlsPeer client = new TlsPeer(true);
  private final TlsPeer server = new TlsPeer(false);
  private final Budget budget = new Budget(Budget.DEFAULT_BODY);

  private Talk greet(Talk talk, KeySource keys) {
    return talk.keys(keys)
        .client(client.hello(""))
        .server(server.hello("") + server.finished())
        .client(client.finished());
  }

  private Talk greeted() {
    return greet(Talk.within(budget), TlsPeer.keys());
  }

  /** A keyring that may grow, and has nothing of use yet. */
  private static Keyring empty() {
    Keyring keys = new Keyring(false);
    keys.add(new byte[0]);
    return keys;
  }

  @Test
  void aDecryptedHandshakeIsNoCall() {
    greet(Talk.calls(), TlsPeer.keys())
        .client(client.data(GET))
        .server(server.data(OK))
        .shows("operation decrypted", "call|GET /a|true");
  }

  @Test
  void aNamedProtocolIsReadInsideTls() {
    greet(Talk.tcp("9000=lines"), TlsPeer.keys())
        .client(client.data("a\nb\n"))
        .shows(
            "payload_text decrypted",
            "client_hello",
            "server_hello",
            "frame|a|true",
            "frame|b|true");
  }

  @Test
  void aHandshakeWithoutItsKeyIsACallThatSaysSo() {
    greet(Talk.calls(), empty()).shows("operation outcome reason", "call|handshake|ok|no_key");
  }

  @Property(tries = 30, seed = "16")
  void anySegmentsGiveTheSamePlaintext(@ForAll @IntRange(min = 1, max = 60) int size) {
    TlsPeer sender = new TlsPeer(false);
    String flight =
        sender.hello("")
            + sender.finished()
            + sender.data(OK.substring(0, 9))
            + sender.keyUpdate()
            + sender.data(OK.substring(9));
    Talk talk = Talk.within(budget).keys(TlsPeer.keys()).client(client.hello(""));
    for (int at = 0; at < flight.length(); at += size) {
      talk.server(flight.substring(at, Math.min(at + size, flight.length())));
    }
    talk.shows("payload_text decrypted", "client_hello", "server_hello", "response|hi|true");
    assertEquals(0, budget.used());
  }

  @Test
  void keysThatComeAfterTheCloseStillGiveEverythingInOrder() {
    Keyring keys = empty();
    Talk talk =
        greet(Talk.within(budget), keys)
            .client(client.data(GET))
            .server(server.data(OK))
            .fin(false)
            .fin(true);
    assertTrue(budget.used() > 0);
    keys.add(TlsPeer.keyLog());
    talk.shows(
        "status latency", "client_hello", "server_hello|0.001", "request", "response|200|0.001");
    assertEquals(0, budget.used());
  }

  @Test
  void aKeyThatComesTooLateOpensTheRest() {
    Keyring keys = empty();
    Talk talk =
        greet(Talk.tcp(), keys).client(client.data("lost")).pause(2500).client(client.data("too"));
    keys.add(TlsPeer.keyLog());
    talk.client(client.data("found"))
        .shows(
            "reason payload_text",
            "client_hello",
            "server_hello",
            "undecrypted|no_key",
            "data|found");
  }

  @Test
  void theWaitForAKeyIsBounded() {
    Talk talk = greet(Talk.within(budget), empty());
    String record = client.data("x".repeat(16_000));
    for (int i = 0; i < 400; i++) {
      talk.client(record);
      assertTrue(budget.used() < 4_300_000);
    }
    assertTrue(budget.used() < 10_000);
  }

  @Test
  void aRecordThatFailsItsTagIsAnErrorAndTheNextIsRead() {
    Talk talk = greeted().client(client.data("the first words"));
    String forged = client.data("two");
    talk.client(forged.substring(0, 5) + (char) (forged.charAt(5) ^ 1) + forged.substring(6))
        .client(client.data("three"))
        .shows(
            "payload_text",
            "client_hello",
            "server_hello",
            "data|the first words",
            "error",
            "data|three");
  }

  @Test
  void decryptionGoesOnAfterAGapThatHidRecordsAndAChangeOfKey() {
    Talk talk = greeted().client(client.data("the first words"));
    String hidden =
        client.data("two") + client.keyUpdate() + client.data("three") + client.data("four");
    talk.lose(true, hidden.length() - 9)
        .client(hidden.substring(hidden.length() - 9) + client.data("five"))
        .shows(
            "payload_text reason",
            "client_hello",
            "server_hello",
            "data|the first words",
            "gap",
            "undecrypted|gap",
            "data|five");
  }

  @Test
  void aGapInsideOneRecordIsCountedInItsBody() {
    Talk talk = greeted().server(server.data("HTTP/1.1 200 OK\r\nContent-Length: 12\r\n\r\na"));
    String cut = server.data("0123456789");
    talk.server(cut.substring(0, 8))
        .lose(false, 4)
        .server(cut.substring(12) + server.data("z"))
        .shows(
            "body_len missing",
            "client_hello",
            "server_hello",
            "gap|4",
            "undecrypted",
            "response|12|10");
  }

  @Test
  void earlyDataThatIsRefusedIsReadAgainAsANewStream() {
    Talk.calls()
        .keys(TlsPeer.keys())
        .client(client.hello(EARLY_DATA) + client.use("EARLY_TRAFFIC_SECRET").data(GET))
        .server(server.hello("") + server.seal(22, "\10\0\0\2\0\0") + server.finished())
        .client(
            client.use("HANDSHAKE_TRAFFIC_SECRET").finished() + client.data(GET.replace('a', 'b')))
        .server(server.data(OK))
        .shows("operation outcome", "call|GET /b|ok", "call|GET /a|unanswered");
  }

  @Test
  void aFlowThatLosesItsMemoryKeepsItsKeys() {
    Talk talk = greet(Talk.within(new Budget(Budget.SMALLEST_BODY, 20_000)), TlsPeer.keys());
    talk.client(client.data("GET /a HTTP/1.1\r\n" + "name: a value of 25 bytes\r\n".repeat(450)))
        .client(client.data("name: a value of 25 bytes\r\n".repeat(450)))
        .client(client.data(GET));
    assertEquals("GET /a", talk.records().get(talk.records().size() - 1).path("summary").asText());
    assertTrue(talk.summary().contains("to save memory"));
  }

  @Test
  void aCipherThatWeLackIsNamedAsTheReason() {
    Talk.tcp()
        .keys(TlsPeer.keys())
        .client(client.hello(""))
        .server(server.hello("").replace("\23\1", "\23\4") + server.finished())
        .shows("reason", "client_hello", "server_hello", "undecrypted|unsupported");
  }

  /** A record of ciphertext. */
  private static String noise(Random random, int length) {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    return "\27\3\3" + (char) (length >> 8) + (char) (length & 0xff) + Talk.string(bytes);
  }

  @Property(tries = 40, seed = "13")
  void tlsJoinedAnywhereSaysSoOnceAndShowsNoCiphertext(@ForAll long seed) {
    Random random = new Random(seed);
    String stream = "";
    for (int i = 0; i < 6; i++) {
      stream += noise(random, 16_401);
    }
    Talk talk = Talk.late();
    for (int at = random.nextInt(16_000), i = 0; at < stream.length(); at += 1448, i++) {
      String segment = stream.substring(at, Math.min(at + 1448, stream.length()));
      talk = i == 35 ? talk.lose(false, segment.length()) : talk.server(segment);
    }
    talk.client(noise(random, 40)).shows("reason", "undecrypted|handshake_missed", "gap");
  }

  @Property(tries = 40, seed = "14")
  void randomBytesAreNotTlsEvenAfterOneHeader(@ForAll long seed) {
    Random random = new Random(seed);
    String bytes = noise(random, 100) + noise(random, 40_000).substring(5);
    Talk talk = Talk.late();
    for (int at = 0; at < bytes.length(); at += 1000) {
      talk.client(bytes.substring(at, Math.min(at + 1000, bytes.length())));
    }
    assertEquals(
        bytes.length(), talk.records().stream().mapToInt(r -> r.get("payload_len").asInt()).sum());
  }
}
