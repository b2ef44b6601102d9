package dev.inspect.decoder.message;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.decoder.keys.KeySource;
import dev.inspect.decoder.keys.Keyring;
import dev.inspect.decoder.memory.Share;
import dev.inspect.decoder.message.parse.Budget;
import dev.inspect.decoder.message.parse.DatagramProtocol;
import dev.inspect.decoder.message.parse.Protocol;
import dev.inspect.decoder.message.parse.StreamProtocol;
import dev.inspect.decoder.protocol.Protocols;
import dev.inspect.decoder.protocol.QuicPeer;
import dev.inspect.decoder.protocol.TlsPeer;
import dev.inspect.decoder.view.Query;
import dev.inspect.decoder.view.View;
import dev.inspect.decoder.view.Views;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryUsage;
import java.lang.ref.Reference;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeSet;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Holds what each protocol charges to what it really keeps on the heap. */
@Tag("slow")
class ChargeTest {
  private static final int CONNECTIONS = 400;

  /** What a measure may be off by, for each connection. */
  private static final int NOISE = 48;

  private record Script(String name, String form, boolean udp, List<String> turns) {
    @Override
    public String toString() {
      return name;
    }
  }

  private record Measure(long heap, long charged) {}

  /** Each example after its first turn, inside its first turn and its last, and whole. */
  static List<Script> scripts() {
    List<Script> scripts = new ArrayList<>();
    for (Protocol protocol : Protocols.ALL) {
      String name = protocol.name();
      String form = protocol.forms().get(0);
      if (protocol instanceof StreamProtocol stream) {
        List<String> turns = stream.exampleStream();
        scripts.add(new Script(name + " unanswered", form, false, turns.subList(0, 1)));
        scripts.add(new Script(name + " idle", form, false, turns));
        for (int last : new TreeSet<>(List.of(0, turns.size() - 1))) {
          List<String> half = new ArrayList<>(turns.subList(0, last + 1));
          half.set(last, turns.get(last).substring(0, turns.get(last).length() * 3 / 4));
          scripts.add(new Script(name + " inside turn " + last, form, false, half));
        }
      }
      if (protocol instanceof DatagramProtocol datagrams) {
        List<String> turns = datagrams.exampleDatagrams();
        scripts.add(new Script(name + " on UDP, unanswered", form, true, turns.subList(0, 1)));
        scripts.add(new Script(name + " on UDP", form, true, turns));
      }
    }
    for (String text : List.of("a".repeat(500), "\351".repeat(500))) {
      String request = "GET /" + text + " HTTP/1.1\r\n" + ("A: " + text + "\r\nB: c\r\n").repeat(3);
      scripts.add(
          new Script(
              "long requests", "http", false, List.of((request + "\r\n").repeat(3) + request)));
      scripts.add(
          new Script(
              "long command",
              "redis",
              false,
              List.of("*9\r\n" + ("$500\r\n" + text + "\r\n").repeat(8))));
    }
    String call =
        Talk.hex("00001f 0104 00000001 8386 4409")
            + "/a.B/Call"
            + Talk.hex("5f10")
            + "application/grpc";
    scripts.add(
        new Script(
            "open call",
            "grpc",
            false,
            List.of(call + Talk.hex("000006 0000 00000001 0000000009 08"))));
    return scripts;
  }

  /** The heap after a collection. The build has the collector leave no dead objects in place. */
  private static long heap() {
    System.gc();
    return ManagementFactory.getMemoryPoolMXBeans().stream()
        .map(MemoryPoolMXBean::getCollectionUsage)
        .filter(Objects::nonNull)
        .mapToLong(MemoryUsage::getUsed)
        .sum();
  }

  private static long heapWith(Talk talk) {
    try {
      return heap();
    } finally {
      Reference.reachabilityFence(talk);
    }
  }

  private static Talk play(Talk talk, Script script, int connections) {
    for (int i = 0; i < connections; i++) {
      talk = script.udp ? talk.nextPort() : talk.connect();
      for (int turn = 0; turn < script.turns.size(); turn++) {
        byte[] bytes = script.turns.get(turn).getBytes(ISO_8859_1);
        // Time stands still, so that nothing expires.
        talk.pause(-1);
        talk = script.udp ? talk.datagram(turn % 2 == 0, bytes) : talk.send(turn % 2 == 0, bytes);
      }
    }
    return talk;
  }

  private static Measure measure(View view, Script script, String form) {
    return measure(view, script, form, new Keyring(false));
  }

  private static Measure measure(View view, Script script, String form, KeySource keys) {
    Budget budget = new Budget(Budget.DEFAULT_BODY);
    Talk talk =
        new Talk(
                view,
                out -> record -> {},
                budget,
                Protocols.map(List.of("9000=" + form)),
                Talk::rethrow)
            .keys(keys);
    // The first ones load the classes, and fill what all share.
    play(talk, script, 20);
    long charged = budget.used() + budget.state();
    long before = heap();
    play(talk, script, CONNECTIONS);
    long after = heapWith(talk);
    return new Measure(
        (after - before) / CONNECTIONS, (budget.used() + budget.state() - charged) / CONNECTIONS);
  }

  private static final Map<String, Long> BARE = new HashMap<>();

  /** What the same packets cost with no protocol. That is part of {@link Share#FLOW_COST}. */
  private static long bare(View view, Script script) {
    List<String> turns = Collections.nCopies(Math.min(2, script.turns.size()), "x");
    Script plain = new Script("", "", script.udp, turns);
    return BARE.computeIfAbsent(
        view + plain.turns.toString() + plain.udp,
        key -> {
          Measure data = measure(view, plain, "data");
          return data.heap;
        });
  }

  @ParameterizedTest
  @MethodSource("scripts")
  void theChargeCoversWhatIsHeld(Script script) {
    for (View view :
        script.name.matches(".*(idle|turn 0|UDP)")
            ? List.of(View.MESSAGES)
            : List.of(View.MESSAGES, View.CALLS)) {
      Measure found = measure(view, script, script.form);
      long held = found.heap - bare(view, script);
      String said = script + ", " + view + ": " + held + " B held, " + found.charged + " B charged";
      assertTrue(held <= found.charged + NOISE, said + ": see Account.charge and chargeState");
      assertTrue(found.charged <= 2 * held + 1024, said);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theChargeCoversAnIdleConnectionsKeys(boolean quic) {
    String request = "GET / HTTP/1.1\r\n\r\n";
    TlsPeer asks = new TlsPeer(true);
    TlsPeer answers = new TlsPeer(false);
    QuicPeer client = new QuicPeer(true, false);
    QuicPeer server = new QuicPeer(false, false);
    List<String> turns =
        quic
            ? List.of(
                client.hello(QuicPeer.H3),
                server.hello("") + server.longPacket(QuicPeer.HANDSHAKE, "\1"),
                client.longPacket(QuicPeer.HANDSHAKE, "\1")
                    + client.packet(client.stream(2, "\0", false) + client.stream(6, "\2", false)),
                server.packet(server.stream(3, "\0", false) + server.stream(7, "\2", false)))
            : List.of(
                asks.hello(""),
                answers.hello("") + answers.finished(),
                asks.finished() + asks.data(request),
                answers.data("HTTP/1.1 204 \r\n\r\n"));
    Script script = new Script("with keys", quic ? "quic" : "tls", quic, turns);
    Measure found = measure(View.MESSAGES, script, script.form, TlsPeer.keys());
    long held = found.heap - bare(View.MESSAGES, script);
    assertTrue(
        held <= found.charged && found.charged <= 2 * held,
        held + " B held, " + found.charged + " B charged");
  }

  /** The heap that each connection takes in a view, as the command builds that. */
  private static long perFlow(View view, boolean live, String... turns) throws IOException {
    Talk talk = new Talk(Views.open(Query.of(view), live, null, null, record -> {}));
    Script script = new Script("", "", false, List.of(turns));
    play(talk, script, 20);
    long before = heap();
    play(talk, script, 5 * CONNECTIONS);
    return (heapWith(talk) - before) / (5 * CONNECTIONS);
  }

  @Test
  void aFlowAndItsDetectorsCostNoMoreThanTheirShares() throws IOException {
    long plain = perFlow(View.CALLS, false, "\0?", "\0!");
    assertTrue(plain <= Share.FLOW_COST, plain + " B: raise Share.FLOW_COST");
    long watched = perFlow(View.MESSAGES, true, "\0?", "\0!");
    assertTrue(
        watched <= Share.FLOW_COST + Share.DETECTORS_COST,
        watched + " B: raise Share.DETECTORS_COST");
  }

  @Test
  void detectorsDoNotKeepWhatWasAnswered() throws IOException {
    long each =
        perFlow(
            View.FLOWS,
            false,
            "GET /" + "a".repeat(5000) + " HTTP/1.1\r\n\r\n",
            "HTTP/1.1 204 \r\n\r\n");
    assertTrue(
        each <= Share.FLOW_COST + Share.DETECTORS_COST + Direction.SESSION_COST, each + " B");
  }

  @Test
  void whatIsGivenUpIsFreed() {
    Budget budget = new Budget(Budget.DEFAULT_BODY, 1 << 20);
    Talk talk =
        new Talk(View.CALLS, out -> record -> {}, budget, Protocols.map(List.of()), Talk::rethrow);
    Script script =
        new Script("", "", false, List.of("GET /" + "a".repeat(30_000) + " HTTP/1.1\r\n\r\n"));
    play(talk, script, 20);
    long before = heap();
    play(talk, script, CONNECTIONS);
    long grown = heap() - before;
    assertTrue(grown < (1 << 20) + CONNECTIONS * Share.FLOW_COST, grown + " B");
    assertTrue(talk.summary().contains("flows lost unfinished messages"), talk.summary());
  }
}
