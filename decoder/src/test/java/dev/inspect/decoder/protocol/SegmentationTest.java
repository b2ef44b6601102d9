package dev.inspect.decoder.protocol;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.inspect.capture.Frame;
import dev.inspect.capture.file.CaptureFile;
import dev.inspect.decoder.Samples;
import dev.inspect.decoder.flow.FlowTracker;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.message.Talk;
import dev.inspect.decoder.message.parse.Protocol;
import dev.inspect.decoder.message.parse.StreamProtocol;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.packet.PacketDecoder;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

/**
 * Replays every TCP connection of the samples, and the example of every protocol, cut into other
 * segments.
 */
class SegmentationTest {
  private static final String[] FRAMINGS = {
    "9001=lines", "9002=delimiter:|", "9003=netstring", "9004=length:offset=4,order=little"
  };

  @SuppressWarnings("ArrayRecordComponent")
  private record Turn(boolean fromClient, byte[] bytes) {}

  @SuppressWarnings("ArrayRecordComponent")
  private record Connection(int port, List<Turn> turns, String... assignments) {}

  private static final List<Connection> CONNECTIONS = new ArrayList<>();

  static {
    Samples.all().forEach(SegmentationTest::load);
    // The samples of troubles carry no protocol, and bytes that are not read show as they were cut.
    CONNECTIONS.removeIf(
        connection ->
            replay(connection, new Random(0), Integer.MAX_VALUE).stream()
                .noneMatch(record -> record.has("protocol")));
    for (Protocol protocol : Protocols.ALL) {
      if (protocol instanceof StreamProtocol stream && !protocol.recordNames().isEmpty()) {
        List<Turn> turns = new ArrayList<>();
        stream
            .exampleStream()
            .forEach(turn -> turns.add(new Turn(turns.size() % 2 == 0, turn.getBytes(ISO_8859_1))));
        turns.removeIf(turn -> turn.bytes.length == 0);
        CONNECTIONS.add(new Connection(9000, turns, "9000=" + protocol.forms().get(0)));
      }
    }
  }

  private static void load(Path sample) {
    FlowTracker tracker =
        new FlowTracker(
            flow -> {
              List<Turn> turns = new ArrayList<>();
              if (flow.tcp()) {
                CONNECTIONS.add(new Connection(flow.port(Side.SERVER), turns, FRAMINGS));
              }
              return (from, time, offset, data, at, length) ->
                  turns.add(
                      new Turn(from == Side.CLIENT, Arrays.copyOfRange(data, at, at + length)));
            });
    PacketDecoder decoder = new PacketDecoder();
    Packet packet = new Packet();
    Frame frame = new Frame();
    try (CaptureFile file = CaptureFile.open(sample)) {
      while (file.next(frame)) {
        decoder.decode(frame, packet);
        tracker.packet(packet);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /**
   * Sends each run of turns by one side in segments of 1 to {@code largest} bytes, at one instant.
   */
  private static List<JsonNode> replay(Connection connection, Random random, int largest) {
    Talk talk = Talk.late(connection.assignments).port(connection.port).connect();
    ByteArrayOutputStream run = new ByteArrayOutputStream();
    for (int i = 0; i < connection.turns.size(); i++) {
      Turn turn = connection.turns.get(i);
      run.writeBytes(turn.bytes);
      if (i + 1 == connection.turns.size()
          || connection.turns.get(i + 1).fromClient != turn.fromClient) {
        byte[] bytes = run.toByteArray();
        run.reset();
        for (int at = 0, end; at < bytes.length; at = end) {
          end = (int) Math.min(bytes.length, at + 1L + random.nextInt(largest));
          talk.pause(-1).send(turn.fromClient, Arrays.copyOfRange(bytes, at, end));
        }
      }
    }
    List<JsonNode> records = talk.fin(false).fin(true).records();
    records.forEach(record -> ((ObjectNode) record).remove("time"));
    return records;
  }

  private static void assertSameMessages(long seed, int largest) {
    Set<String> protocols = new TreeSet<>();
    for (Connection connection : CONNECTIONS) {
      List<JsonNode> whole = replay(connection, new Random(0), Integer.MAX_VALUE);
      whole.forEach(
          record -> assertEquals("message", record.get("type").asText(), record::toString));
      whole.forEach(record -> protocols.add(record.get("protocol").asText()));
      assertEquals(whole, replay(connection, new Random(seed), largest));
    }
    for (Protocol protocol : Protocols.ALL) {
      assertTrue(
          !(protocol instanceof StreamProtocol) || protocols.containsAll(protocol.recordNames()),
          protocol.name());
    }
  }

  @Test
  void oneByteAtATimeGivesTheSameMessages() {
    assertSameMessages(0, 1);
  }

  @Property(tries = 60, seed = "5")
  void anyCutsGiveTheSameMessages(
      @ForAll long seed, @ForAll @IntRange(min = 2, max = 300) int largest) {
    assertSameMessages(seed, largest);
  }

  /** Whatever is lost, nothing faults, and the gap is shown. */
  @Property(tries = 60, seed = "6")
  void anyGapIsSurvived(@ForAll long seed) {
    Random random = new Random(seed);
    for (Connection connection : CONNECTIONS) {
      Talk talk = Talk.late(connection.assignments).port(connection.port).connect();
      Turn damaged = connection.turns.get(random.nextInt(connection.turns.size()));
      for (Turn turn : connection.turns) {
        int from = turn.equals(damaged) ? random.nextInt(turn.bytes.length) : turn.bytes.length;
        talk.send(turn.fromClient, Arrays.copyOf(turn.bytes, from));
        if (from < turn.bytes.length) {
          int to = from + 1 + random.nextInt(turn.bytes.length - from);
          talk.lose(turn.fromClient, to - from);
          talk.send(turn.fromClient, Arrays.copyOfRange(turn.bytes, to, turn.bytes.length));
        }
      }
      assertEquals(
          1, talk.records().stream().filter(r -> r.get("type").asText().equals("gap")).count());
    }
  }
}
