package dev.inspect.decoder.select;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.capture.Frame;
import dev.inspect.capture.FrameFilter;
import dev.inspect.capture.file.CaptureFile;
import dev.inspect.decoder.Samples;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.packet.PacketDecoder;
import dev.inspect.decoder.packet.PacketSink;
import dev.inspect.decoder.record.RecordSink;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.function.Predicate;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class PacketLoopTest {
  /** Under a filter that is no {@link Selection}, every frame is decoded. */
  @Property(seed = "1", tries = 8)
  void aSearchSelectsTheSameWhetherOrNotEveryFrameIsDecoded(@ForAll long seed) throws IOException {
    Random random = new Random(seed);
    int selected = 0;
    for (Path sample : Samples.all()) {
      Grep grep = Grep.hex(needle(sample, random), random.nextInt(4) == 0);
      List<Long> expected = selected(sample, any -> true, grep);
      assertEquals(expected, selected(sample, Selection.ALL, grep), sample.toString());
      selected += expected.size();
    }
    assertTrue(selected > 100);
  }

  @Test
  void anAnchorIsThePayloadsStartAndNotTheFrames() throws IOException {
    Path sample = Samples.named("udp6-echo");
    assertEquals(
        List.of(1L, 2L),
        selected(sample, Selection.ALL, Grep.regex("^Hello W", false, false)).subList(0, 2));
  }

  /** Bytes from the start or the end of a payload, which may be a joined datagram's. */
  private static String needle(Path sample, Random random) throws IOException {
    List<String> needles = new ArrayList<>(List.of("0800"));
    PacketDecoder decoder = new PacketDecoder();
    Packet packet = new Packet();
    try (CaptureFile file = CaptureFile.open(sample, 1 << 16)) {
      for (Frame frame = new Frame(); file.next(frame); ) {
        decoder.decode(frame, packet);
        byte[] payload = packet.payload();
        int length = Math.min(payload.length, 1 + random.nextInt(12));
        int at = random.nextBoolean() ? 0 : payload.length - length;
        if (length > 0) {
          needles.add(HexFormat.of().formatHex(payload, at, at + length));
        }
      }
    }
    return needles.get(random.nextInt(needles.size()));
  }

  private static List<Long> selected(Path sample, Predicate<Packet> headers, Grep grep)
      throws IOException {
    List<Long> numbers = new ArrayList<>();
    PacketSink sink = packet -> numbers.add(packet.number());
    try (CaptureFile file = CaptureFile.open(sample, 1 << 16)) {
      PacketLoop.Filters filters =
          new PacketLoop.Filters(FrameFilter.ALL, headers, grep, Long.MAX_VALUE);
      new PacketLoop(file, filters, List.of(sink), RecordSink.NONE).run();
    }
    return numbers;
  }
}
