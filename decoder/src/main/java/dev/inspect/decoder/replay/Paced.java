package dev.inspect.decoder.replay;

import dev.inspect.capture.Pacer;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.packet.PacketSink;
import java.io.IOException;

/**
 * Gives each packet but duplicates to a sink when its time has come. The sink outlives the run: it
 * is not finished.
 */
final class Paced implements PacketSink {
  private final Pacer pacer;
  private final PacketSink sink;

  Paced(Pacer pacer, PacketSink sink) {
    this.pacer = pacer;
    this.sink = sink;
    pacer.restart();
  }

  @Override
  public void packet(Packet packet) throws IOException {
    if (!packet.duplicate() && pacer.await(packet.frame().time(), () -> {})) {
      sink.packet(packet);
    }
  }
}
