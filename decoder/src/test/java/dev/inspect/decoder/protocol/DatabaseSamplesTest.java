package dev.inspect.decoder.protocol;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inspect.capture.Frame;
import dev.inspect.capture.file.CaptureFile;
import dev.inspect.decoder.Samples;
import dev.inspect.decoder.format.Format;
import dev.inspect.decoder.format.layout.TextFormat;
import dev.inspect.decoder.format.layout.TextOptions;
import dev.inspect.decoder.message.Talk;
import dev.inspect.decoder.message.parse.Budget;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.packet.PacketDecoder;
import dev.inspect.decoder.view.View;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What holds for every database and broker, tried on its sample. */
class DatabaseSamplesTest {
  private static final List<String> NAMES =
      List.of("postgres", "mysql", "mongodb", "kafka", "mqtt");

  static List<String> names() {
    return NAMES;
  }

  /** Plays a sample from one of its packets on. */
  private static Talk play(String name, int first, Talk talk) throws IOException {
    Path sample =
        Samples.all().stream()
            .filter(path -> path.endsWith(name + ".pcap"))
            .findAny()
            .orElseThrow();
    Frame frame = new Frame();
    try (CaptureFile file = CaptureFile.open(sample)) {
      for (int i = 0; file.next(frame); i++) {
        if (i >= first) {
          talk.play(frame);
        }
      }
    }
    return talk;
  }

  private static List<JsonNode> calls(String name, int first) throws IOException {
    Talk talk =
        new Talk(
            View.CALLS,
            Format.json(List.of()),
            new Budget(Budget.DEFAULT_BODY),
            Protocols.map(List.of()),
            Talk::rethrow);
    return play(name, first, talk).records().stream()
        .filter(record -> record.path("protocol").asText().equals(name))
        .toList();
  }

  private static String outcome(JsonNode call) {
    return Stream.of("time", "sport", "dport", "outcome", "latency")
        .map(key -> call.path(key).asText())
        .collect(Collectors.joining(" "));
  }

  /**
   * The samples are on unusual ports. Wherever a capture starts, no call in it is paired wrongly.
   */
  @ParameterizedTest
  @MethodSource("names")
  void aCaptureMayStartAnywhere(String name) throws IOException {
    List<String> whole = calls(name, 0).stream().map(DatabaseSamplesTest::outcome).toList();
    for (int first = 1; ; first++) {
      List<String> late = calls(name, first).stream().map(DatabaseSamplesTest::outcome).toList();
      assertTrue(whole.containsAll(late), "from packet " + first + ": " + late);
      if (first == 14) {
        assertTrue(late.size() >= whole.size() - 4, late.size() + " of " + whole.size());
      } else if (late.isEmpty()) {
        return;
      }
    }
  }

  @ParameterizedTest
  @MethodSource("names")
  void noPasswordIsShown(String name) throws IOException {
    TextOptions all = new TextOptions(false, true, true, true, TextOptions.Time.NONE, null);
    for (View view : List.of(View.MESSAGES, View.CALLS)) {
      Talk talk =
          new Talk(
              view,
              TextFormat.of(all),
              new Budget(Budget.DEFAULT_BODY),
              Protocols.map(List.of()),
              Talk::rethrow);
      String text = play(name, 0, talk).text();
      assertTrue(text.contains(name));
      // Either half of it, as a hex dump may break it.
      assertFalse(text.contains("s3c") || text.contains("3cret"), text);
    }
  }

  /** A few bytes of a sample's payloads are changed. Whatever they say, no parser faults. */
  @Property(tries = 250, seed = "8")
  void damageIsSurvived(@ForAll Random random) throws IOException {
    String name = NAMES.get(random.nextInt(NAMES.size()));
    Path sample = Samples.all().get(0).resolveSibling(name + ".pcap");
    boolean json = random.nextBoolean();
    TextOptions all = new TextOptions(false, true, true, false, TextOptions.Time.NONE, null);
    Budget budget = new Budget(Budget.SMALLEST_BODY);
    Talk talk =
        new Talk(
            json ? View.CALLS : View.MESSAGES,
            json ? Format.json(List.of()) : TextFormat.of(all),
            budget,
            Protocols.map(List.of()),
            Talk::rethrow);
    PacketDecoder decoder = new PacketDecoder();
    Packet packet = new Packet();
    Frame frame = new Frame();
    try (CaptureFile file = CaptureFile.open(sample)) {
      while (file.next(frame)) {
        decoder.decode(frame, packet);
        while (packet.payloadLength() > 8 && random.nextInt(3) == 0) {
          int at = packet.payloadOffset() + 4 + random.nextInt(packet.payloadLength() - 4);
          packet.payloadData()[at] =
              (byte) (random.nextBoolean() ? random.nextInt() : random.nextInt(8) - 4);
        }
        talk.play(frame);
      }
    }
    talk.text();
    assertEquals(0, budget.used() + budget.state());
  }

  @Property(tries = 3000, seed = "7")
  void otherBytesAreNotClaimed(@ForAll long seed) {
    Random random = new Random(seed);
    byte[] bytes = new byte[1 + random.nextInt(80)];
    for (int i = 0; i < bytes.length; i++) {
      bytes[i] = (byte) (seed % 2 == 0 ? random.nextInt() : ' ' + random.nextInt(95));
    }
    for (JsonNode record : Talk.late().send(true, bytes).records()) {
      assertFalse(NAMES.contains(record.path("protocol").asText()), record::toString);
    }
  }
}
