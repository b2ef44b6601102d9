package dev.inspect.decoder.fuzz;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.capture.CaptureException;
import dev.inspect.capture.Frame;
import dev.inspect.capture.file.CaptureFile;
import dev.inspect.decoder.finding.Finding;
import dev.inspect.decoder.finding.FindingListener;
import dev.inspect.decoder.finding.FindingRecord;
import dev.inspect.decoder.finding.FlowRecord;
import dev.inspect.decoder.flow.Dialogue;
import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.FlowLimits;
import dev.inspect.decoder.flow.Heard;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.format.Format;
import dev.inspect.decoder.format.Printer;
import dev.inspect.decoder.format.layout.TextFormat;
import dev.inspect.decoder.format.layout.TextOptions;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.packet.PacketDecoder;
import dev.inspect.decoder.packet.PacketSink;
import dev.inspect.decoder.select.Search;
import dev.inspect.decoder.view.FlowRouter;
import dev.inspect.decoder.view.Query;
import dev.inspect.decoder.view.View;
import dev.inspect.decoder.view.top.Board;
import dev.inspect.decoder.view.top.Line;
import dev.inspect.decoder.view.top.Row;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.List;

/**
 * Whatever the packets, every listener gets contiguous offsets and is closed once, and every
 * finding can be worded. The input is a capture file; or else a script of segments, in which a
 * small change is another order of events and not a broken header.
 */
public final class FlowFuzzer {
  private static final FlowLimits TIGHT =
      new FlowLimits(3, 2000, 3000, Duration.ofMinutes(5), Duration.ofSeconds(5));
  private static final int STEP = 6;
  private static final int MAX_PACKETS = 300;

  private FlowFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    Heard heard = new Heard();
    Printer printer =
        new Printer(
            OutputStream.nullOutputStream(),
            input.length % 2 == 0 ? TextFormat.of(TextOptions.PLAIN) : Format.json(List.of()));
    Search search =
        input.length % 3 == 0 ? new Search("xxx", false, false, input.length % 5 == 0) : null;
    Query query = Query.of(View.TOP).with(new Query.Flows(TIGHT, null, null, false, null));
    FlowRouter router = new FlowRouter(search == null ? query : query.with(search));
    router.bytes(heard::listener);
    router.findings(
        new FindingListener() {
          @Override
          public void found(Flow flow, Finding finding) {
            printer.accept(new FindingRecord(flow, flow.lastTime(), finding));
          }

          @Override
          public void closed(Flow flow, List<Finding> findings) {
            printer.accept(new FlowRecord(flow, findings));
          }
        },
        true);
    PacketSink tracker = router.tracker();
    Board board = new Board(query);
    PacketSink both =
        packet -> {
          tracker.packet(packet);
          board.packet(packet);
        };
    if (!replay(input, both)) {
      perform(input, new Dialogue(both));
    }
    tracker.finish();
    assertEquals(0, heard.open());
    for (Row row : board.snapshot().rows()) {
      for (Line line : board.stream(row.id())) {
        assertTrue(line.text().chars().noneMatch(Character::isISOControl));
      }
    }
  }

  /** Says whether there were any packets. */
  private static boolean replay(byte[] input, PacketSink sink) throws IOException {
    PacketDecoder decoder = new PacketDecoder();
    Packet packet = new Packet();
    try (CaptureFile file = CaptureFile.of("input", new ByteArrayInputStream(input))) {
      for (Frame frame = new Frame(); decoder.frames() < MAX_PACKETS && file.next(frame); ) {
        decoder.decode(frame, packet);
        sink.packet(packet);
      }
    } catch (CaptureException expected) {
      // The packets before the damage are input enough.
    }
    return decoder.frames() > 0;
  }

  /** Each step is: side, port and oddities; flags; sequence; acknowledgment; length; delay. */
  private static void perform(byte[] script, Dialogue wire) {
    for (int at = 0; at + STEP <= Math.min(script.length, STEP * MAX_PACKETS); at += STEP) {
      int mode = script[at];
      int length = script[at + 4] & 15;
      wire.port(40_000 + ((mode >> 1) & 3))
          .after((long) script[at + 5] * script[at + 5] * script[at + 5] / 8);
      wire.window((mode & 8) == 0 ? 1000 : 0).cut((mode & 16) == 0 ? 0 : length / 2);
      wire.send(
          (mode & 1) == 0 ? Side.CLIENT : Side.SERVER,
          script[at + 1] & 0x1f,
          script[at + 2] << ((mode & 32) == 0 ? 0 : 24),
          script[at + 3] << ((mode & 64) == 0 ? 0 : 24),
          "x".repeat(length));
    }
  }
}
