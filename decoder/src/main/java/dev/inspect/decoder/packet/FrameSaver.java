package dev.inspect.decoder.packet;

import dev.inspect.capture.FrameSink;
import dev.inspect.capture.Summary;
import java.io.IOException;

/** Writes the frames of the selected packets, and closes its file at the end. */
public final class FrameSaver implements PacketSink {
  private final FrameSink file;

  public FrameSaver(FrameSink file) {
    this.file = file;
  }

  @Override
  public void packet(Packet packet) throws IOException {
    file.write(packet.frame());
  }

  @Override
  public void flush() throws IOException {
    file.flush();
  }

  @Override
  public void finish() throws IOException {
    file.close();
  }

  @Override
  public void summarize(Summary summary) {
    file.summarize(summary);
  }
}
