package dev.inspect.decoder.select;

import static dev.inspect.decoder.packet.Literals.datagram;
import static dev.inspect.decoder.packet.Literals.fragment;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.inspect.capture.Link;
import dev.inspect.capture.Summary;
import dev.inspect.decoder.packet.Literals;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.packet.PacketDecoder;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PacketSelectorTest {
  private static final Selection PORT =
      new Selection(Ports.parse("8080"), Ports.NONE, List.of(), 0);
  private static final byte[] WANTED = datagram(8080, "......needle....".getBytes(UTF_8));
  private static final byte[] OTHER = datagram(9, "................".getBytes(UTF_8));

  private final Summary summary = new Summary();

  private List<Long> selected(Selection selection, Grep grep, List<byte[]> frames)
      throws IOException {
    List<Long> numbers = new ArrayList<>();
    PacketDecoder decoder = new PacketDecoder();
    PacketSelector gate =
        new PacketSelector(decoder, selection, grep, packet -> numbers.add(packet.number()));
    Packet packet = new Packet();
    for (byte[] bytes : frames) {
      decoder.decode(Literals.frame(Link.RAW, 0, bytes), packet);
      gate.offer(packet);
    }
    gate.summarize(summary);
    return numbers;
  }

  private static List<byte[]> interleavedBackwards(boolean six) {
    List<byte[]> frames = new ArrayList<>();
    for (int from = 16; from >= 0; from -= 8) {
      frames.add(fragment(six, 1, WANTED, from, from + 8));
      frames.add(fragment(six, 2, OTHER, from, from + 8));
    }
    return frames;
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void allTheFragmentsOfASelectedDatagramPassAndNoOthers(boolean six) throws IOException {
    assertEquals(List.of(1L, 3L, 5L), selected(PORT, null, interleavedBackwards(six)));
    assertEquals(
        List.of(1L, 3L, 5L),
        selected(Selection.ALL, Grep.regex("needle", false, false), interleavedBackwards(six)));
    assertEquals(
        List.of(2L, 4L, 6L),
        selected(Selection.ALL, Grep.regex("needle", false, true), interleavedBackwards(six)));
  }

  @Test
  void encryptedWifiIsCountedThoughNothingSelectsIt() throws IOException {
    PacketSelector none = new PacketSelector(new PacketDecoder(), any -> false, null, any -> {});
    none.offer(Literals.decode(Literals.frame(105, 0, Literals.hex("0841" + "00".repeat(60)))));
    Summary summary = new Summary();
    none.summarize(summary);
    assertEquals("1 Wi-Fi frame not decoded (encrypted)", summary.toString());
  }

  @Test
  void aDatagramThatNeverCompletesStillShows() throws IOException {
    assertEquals(
        List.of(1L, 2L),
        selected(
            PORT,
            null,
            List.of(fragment(false, 1, WANTED, 0, 8), fragment(false, 1, WANTED, 16, 24))));
  }

  @Test
  void waitingFragmentsAreBoundedAndCounted() throws IOException {
    byte[] large = datagram(8080, new byte[60_000]);
    selected(PORT, null, Collections.nCopies(300, fragment(false, 1, large, 8, large.length)));
    assertEquals("279 undecided fragments discarded at the memory limit", summary.toString());
  }
}
