package dev.inspect.decoder.finding;

import dev.inspect.decoder.flow.GapCause;
import dev.inspect.decoder.text.Units;
import java.util.EnumSet;
import java.util.Set;
import java.util.stream.Collectors;

/** {@code capture_gap}: bytes that we lack through no fault of the network. */
final class CaptureGapDetector extends Detector {
  private final long firstPacket;
  private final Set<GapCause> causes = EnumSet.noneOf(GapCause.class);
  private long bytes;
  private long gaps;

  CaptureGapDetector(long firstPacket) {
    this.firstPacket = firstPacket;
  }

  void add(long missing, GapCause cause) {
    bytes += missing;
    gaps++;
    causes.add(cause);
  }

  @Override
  long since() {
    return ALREADY;
  }

  @Override
  Finding explain(long now) {
    return Finding.of(
        Code.CAPTURE_GAP,
        "The capture lacks "
            + Units.bytes(bytes)
            + (gaps == 1 ? ", " : " in " + gaps + " gaps, the first ")
            + "noticed at packet "
            + firstPacket
            + ": "
            + causes.stream().map(CaptureGapDetector::cure).collect(Collectors.joining("; "))
            + ".",
        firstPacket);
  }

  private static String cure(GapCause cause) {
    return switch (cause) {
      case ACKNOWLEDGED, UNKNOWN ->
          "the receiver got them, so the capture dropped or filtered packets (raise --buffer)";
      case CUT -> "the snapshot length cut packets short (capture with -s0)";
      case BOUND -> "later bytes filled the reassembly buffer (raise --flow-buffer)";
    };
  }
}
