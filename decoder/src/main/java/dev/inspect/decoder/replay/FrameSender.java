package dev.inspect.decoder.replay;

import dev.inspect.capture.Frame;
import dev.inspect.capture.FrameSink;
import dev.inspect.capture.Summary;
import dev.inspect.decoder.packet.OffloadedChecksums;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.packet.PacketSink;
import java.io.IOException;

/** Sends frames as they would have left the recorded host: with their checksums finished. */
final class FrameSender implements PacketSink {
  private final FrameSink out;
  private long finished;

  FrameSender(FrameSink out) {
    this.out = out;
  }

  @Override
  public void packet(Packet packet) throws IOException {
    Frame copy = OffloadedChecksums.finish(packet);
    finished += copy == null ? 0 : 1;
    out.write(copy == null ? packet.frame() : copy);
  }

  @Override
  public void summarize(Summary summary) {
    out.summarize(summary);
    summary.count(finished, "with an offloaded checksum finished");
  }
}
