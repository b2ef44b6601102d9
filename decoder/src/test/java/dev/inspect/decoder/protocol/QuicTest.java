package dev.inspect.decoder.protocol;

import static dev.inspect.decoder.message.Talk.hex;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.decoder.format.Format;
import dev.inspect.decoder.keys.KeySource;
import dev.inspect.decoder.keys.Keyring;
import dev.inspect.decoder.message.Talk;
import dev.inspect.decoder.message.parse.Budget;
import dev.inspect.decoder.protocol.quic.Quic;
import dev.inspect.decoder.view.View;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class QuicTest {
  private static final String GET = frame(1, hex("0000 d1 c1"));
  private static final String OK = frame(1, hex("0000 d9"));

  /**
   * From RFC 9204, appendix B.2: a table with an authority and a path, and a block that uses it.
   */
  private static final String INSERTS =
      hex("02 3fbd01 c00f") + "www.example.com" + hex("c10c") + "/sample/path";

  private static final String DYNAMIC_GET = frame(1, hex("0381 d1 10 11"));

  private final Budget budget = new Budget(Budget.DEFAULT_BODY);
  private QuicPeer client = new QuicPeer(true, false);
  private QuicPeer server = new QuicPeer(false, false);
  private Talk talk;

  private static String frame(int type, String payload) {
    return (char) type + QuicPeer.integer(payload.length()) + payload;
  }

  private void greet(View view, Budget memory, KeySource keys) {
    talk =
        new Talk(view, Format.json(List.of()), memory, Protocols.map(List.of()), Talk::rethrow)
            .keys(keys);
    client.send(talk, client.hello(QuicPeer.H3));
    server.send(talk, server.hello(""));
  }

  private void greet() {
    greet(View.CALLS, budget, TlsPeer.keys());
  }

  private Talk say(QuicPeer peer, long stream, String bytes, boolean last) {
    return peer.send(talk, peer.packet(peer.stream(stream, bytes, last)));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void eitherVersionIsFollowedThroughUpdatesOfItsKey(boolean second) {
    client = new QuicPeer(true, second);
    server = new QuicPeer(false, second);
    greet();
    say(client, 0, GET, true);
    say(server, 0, OK, false);
    String overtaken = server.packet(server.stream(0, frame(0, "a"), false));
    server.updateKey();
    say(server, 0, frame(0, "b"), false);
    server.send(talk, overtaken);
    server.updateKey();
    say(server, 0, frame(0, "c"), true)
        .shows(
            "protocol stream operation response.payload_text decrypted",
            "call|http3|0|GET /|abc|true");
    assertEquals(0, budget.used());
  }

  @Property(tries = 50, seed = "17")
  void piecesInAnyOrderAndAnyNumberOfTimesGiveTheSameBody(@ForAll long seed) {
    client = new QuicPeer(true, false);
    server = new QuicPeer(false, false);
    Random random = new Random(seed);
    String body = "0123456789".repeat(30);
    String sent =
        OK
            + frame(0, body.substring(0, 100))
            + frame(0x21, "reserved")
            + frame(0, body.substring(100));
    List<String> packets = new ArrayList<>();
    for (int at = 0; at < sent.length(); at += 1 + random.nextInt(20)) {
      int end = Math.min(sent.length(), at + 20 + random.nextInt(20));
      packets.add(
          server.packet(QuicPeer.stream(0, at, sent.substring(at, end), end == sent.length())));
    }
    packets.add(server.packet(QuicPeer.stream(0, sent.length(), "", true)));
    packets.addAll(List.copyOf(packets));
    Collections.shuffle(packets, random);
    greet();
    say(client, 0, GET, true);
    packets.forEach(packet -> server.send(talk, packet));
    talk.shows("outcome response.payload_text", "call|ok|" + body);
  }

  @Test
  void aHelloIsJoinedAcrossDatagramsWithNoKeys() {
    String hello = new TlsPeer(true).helloMessage(QuicPeer.H3);
    talk = Talk.late();
    client.send(
        talk, client.longPacket(QuicPeer.INITIAL, QuicPeer.crypto(30, hello.substring(30))));
    client.send(
        talk,
        client.longPacket(QuicPeer.INITIAL, "\1\0\0" + QuicPeer.crypto(0, hello.substring(0, 30))));
    client
        .send(talk, client.packet("\1"))
        .shows("protocol proto alpn decrypted", "client_hello|tls|udp|[h3]");
  }

  @Test
  void headersWaitForTheirTableEntries() {
    greet();
    say(server, 3, "\0" + frame(4, "\1" + QuicPeer.integer(220)), false);
    say(client, 0, DYNAMIC_GET + frame(0, "sent"), true);
    INSERTS.chars().forEach(next -> say(client, 2, Character.toString(next), false));
    // The rest of appendix B: a literal name, a duplicate, and a name from the table, which evicts.
    say(
        client,
        2,
        hex("4a") + "custom-key" + hex("0c") + "custom-value" + hex("02 810d") + "custom-value2",
        false);
    say(client, 4, frame(1, hex("0600 d1 81 c1 80")), true)
        .shows(
            "host target request.payload_text request.headers.custom-key",
            "call|www.example.com|/sample/path|sent",
            "call|www.example.com|/|custom-value2");
  }

  @Test
  void theCountOfEntriesWraps() {
    greet();
    say(server, 3, "\0" + frame(4, "\1" + QuicPeer.integer(100)), false);
    say(client, 2, hex("02 3f45"), false);
    for (int i = 1; i <= 8; i++) {
      say(client, 2, hex("c102") + "/" + i, false);
    }
    say(client, 0, frame(1, hex("0300 d1 80")), true).shows("target", "call|/8");
  }

  @Test
  void entriesThatNeverComeReadAsUnknown() {
    greet();
    say(client, 0, DYNAMIC_GET, true).shows("operation", "call|GET ?");
    assertEquals(0, budget.used());
  }

  @Test
  void aBacklogOfBlocksThatAllWaitIsReadOnce() {
    greet(View.MESSAGES, budget, TlsPeer.keys());
    String padding = frame(0x21, "x".repeat(50_000));
    say(client, 0, DYNAMIC_GET, false);
    say(client, 0, DYNAMIC_GET.repeat(3500), false);
    for (int i = 0; i < 20; i++) {
      say(client, 0, padding, false);
    }
    assertTrue(budget.used() < 100_000);
    assertEquals(2 + 3501, talk.records().size());
  }

  @Test
  void aPacketThatTheCaptureLacksIsCountedInItsBody() {
    greet();
    say(client, 0, GET, true);
    say(server, 0, frame(1, hex("0000 d9 5401") + "5") + "\0\5a", false);
    server.stream(0, "bcd", false);
    say(server, 0, "e", true).shows("response.body_len response.missing", "call|5|3");
  }

  @Test
  void aConnectionOutlivesTheFlowThatItLeft() {
    greet(View.MESSAGES, budget, TlsPeer.keys());
    server.send(talk, server.packet("\30\1\0\10next-id!" + "t".repeat(16)));
    say(client, 0, GET, true).nextPort();
    client.peerId = "next-id!";
    client.send(talk.pause(40_000), client.packet("\1"));
    client.send(talk.pause(40_000), client.packet("\1"));
    say(server, 0, OK, true)
        .shows(
            "flow new_flow target",
            "client_hello|1",
            "server_hello|1",
            "request|1|/",
            "migration|1|2",
            "response|1|/");
    assertEquals(0, budget.used());
  }

  @Test
  void aCancelledRequestAndACloseGiveTheirReasons() {
    greet(View.MESSAGES, budget, TlsPeer.keys());
    say(client, 0, GET, true);
    client.send(talk, client.packet("\5\0" + QuicPeer.integer(0x10c)));
    server.send(talk, server.packet("\4\0" + QuicPeer.integer(0x10c) + "\0"));
    server
        .send(talk, server.packet("\35" + QuicPeer.integer(0x107) + "\4busy"))
        .shows(
            "error reason decrypted",
            "client_hello",
            "server_hello",
            "request|true",
            "reset|H3_REQUEST_CANCELLED|true",
            "close|H3_EXCESSIVE_LOAD|busy|true");
  }

  @Test
  void anAlertFailsTheHandshakeWithNoKeys() {
    talk =
        new Talk(
            View.CALLS, Format.json(List.of()), budget, Protocols.map(List.of()), Talk::rethrow);
    client.send(talk, client.hello(""));
    server
        .send(talk, server.longPacket(QuicPeer.INITIAL, "\34" + QuicPeer.integer(0x178) + "\0\0"))
        .shows("outcome description", "call|failed|no_application_protocol");
  }

  @Test
  void keysMayComeAfterThePackets() {
    Keyring keys = new Keyring(false);
    keys.add(new byte[0]);
    greet(View.CALLS, budget, keys);
    say(client, 0, GET, true);
    say(server, 0, OK, true);
    keys.add(TlsPeer.keyLog());
    talk.shows("operation outcome latency", "call|GET /|ok|0.001");
  }

  @Test
  void aDatagramThatIsCutShortIsNotBlamedOnItsKey() {
    greet(View.MESSAGES, budget, TlsPeer.keys());
    talk.cutDatagram(true, client.packet(client.stream(0, GET, true)).getBytes(ISO_8859_1), 5)
        .shows("reason", "client_hello", "server_hello", "gap", "undecrypted|gap");
  }

  @Test
  void aFlowThatLosesItsMemoryKeepsItsKeys() {
    greet(View.CALLS, new Budget(Budget.SMALLEST_BODY, 60_000), TlsPeer.keys());
    for (int i = 0; i < 60; i++) {
      client.send(talk, client.packet(QuicPeer.stream(0, 9 + 1000 * i, "x".repeat(1000), false)));
    }
    say(client, 4, GET, true);
    say(server, 4, OK, true).shows("stream outcome", "call|4|ok");
    assertTrue(talk.summary().contains("1 flow lost"), talk::summary);
  }

  @Property(tries = 2000, seed = "18")
  void randomBytesAreNotQuic(@ForAll long seed) {
    byte[] bytes = new byte[1200];
    new Random(seed).nextBytes(bytes);
    assertFalse(new Quic().probe(bytes, 0, bytes.length));
    // A counter that has reached one, among zeros.
    assertFalse(new Quic().probe(Arrays.copyOf(new byte[] {bytes[0], 0, 0, 0, 1}, 1200), 0, 1200));
  }
}
