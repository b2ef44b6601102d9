package dev.inspect.capture.file;

import dev.inspect.capture.Frame;
import dev.inspect.capture.FrameSource;
import dev.inspect.capture.Link;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/** Reads captures in memory. */
final class Captures {
  private Captures() {}

  static byte[] hex(String text) {
    return HexFormat.of().parseHex(text.replaceAll("#.*|\\s", ""));
  }

  /** Describes a frame as "type name time bytes/length". */
  static String describe(Frame frame) {
    return "%d %s %s %s/%d"
        .formatted(
            frame.link().type(),
            frame.link().name(),
            frame.time() == Frame.NO_TIME ? "-" : frame.time(),
            HexFormat.of().formatHex(frame.copy().data()),
            frame.length());
  }

  static List<String> read(byte[] bytes) throws IOException {
    return readInto(new ArrayList<>(), open(bytes));
  }

  static CaptureFile open(byte[] bytes) {
    return CaptureFile.of("test", new ByteArrayInputStream(bytes));
  }

  static List<String> readInto(List<String> frames, FrameSource source) throws IOException {
    try (source) {
      for (Frame frame = new Frame(); source.next(frame); ) {
        frames.add(describe(frame));
      }
    }
    return frames;
  }

  static Frame frame(Link link, long time, byte[] bytes) {
    Frame frame = new Frame();
    frame.set(link, time, bytes, 0, bytes.length, bytes.length);
    return frame;
  }
}
