package dev.inspect.decoder.fuzz;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.capture.Frame;
import dev.inspect.capture.Link;
import dev.inspect.decoder.format.Format;
import dev.inspect.decoder.format.layout.TextFormat;
import dev.inspect.decoder.format.layout.TextOptions;
import dev.inspect.decoder.packet.DuplicateDetector;
import dev.inspect.decoder.packet.Literals;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.packet.PacketDecoder;
import dev.inspect.decoder.record.TypedRecord;
import dev.inspect.decoder.select.Grep;
import dev.inspect.decoder.select.PacketSelector;
import dev.inspect.decoder.select.Ports;
import dev.inspect.decoder.select.Selection;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;

/**
 * Any frames decode, select and print, as valid JSON and safe text. The input is read as a pcap,
 * leniently, so that the samples are seeds and every change to one reaches the decoder.
 */
public final class PacketFuzzer {
  private static final Selection SOME =
      new Selection(Ports.parse("1-32767"), Ports.parse("any"), List.of(), 0);
  private static final TextOptions EVERYTHING =
      new TextOptions(
          true, true, true, true, TextOptions.Time.DELTA, Grep.regex("e", false, false).finder());

  private PacketFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    ByteBuffer in = ByteBuffer.wrap(input).order(ByteOrder.LITTLE_ENDIAN);
    PacketDecoder decoder = new PacketDecoder();
    PacketSelector gate = new PacketSelector(decoder, SOME, null, PacketFuzzer::print);
    Packet packet = new Packet();
    DuplicateDetector duplicates = new DuplicateDetector(true);
    for (int at = 24; at + 16 <= input.length; ) {
      int captured = Math.min(in.getChar(at + 8), input.length - at - 16);
      // An array of the frame's own size, so that a read past its end throws.
      byte[] bytes = Arrays.copyOfRange(input, at + 16, at + 16 + captured);
      Frame frame = new Frame();
      frame.set(
          new Link(in.getChar(20), null),
          in.getInt(at) * 1_000_000_000L,
          bytes,
          0,
          captured,
          Integer.toUnsignedLong(in.getInt(at + 12)));
      decoder.decode(frame, packet);
      duplicates.mark(packet);
      print(packet);
      gate.offer(packet);
      at += 16 + captured;
    }
  }

  private static void print(Packet packet) {
    TypedRecord report = Literals.report(packet);
    assertEquals(packet.number(), Literals.json(packet).get("n").asLong());
    assertEquals(
        1,
        Literals.print(report, Format.columns(List.of("ip.extensions", "nflog.prefix", "quoted")))
            .lines()
            .count());
    assertEquals(1, Literals.print(report, TextFormat.of(TextOptions.PLAIN)).lines().count());
    String text = Literals.print(report, TextFormat.of(EVERYTHING));
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      assertTrue(
          !Character.isISOControl(c)
              || c == '\n'
              || c == '\t'
              || text.startsWith("\033[0", i)
              || text.startsWith("\033[m", i));
    }
  }
}
