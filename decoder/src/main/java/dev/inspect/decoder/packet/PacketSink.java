package dev.inspect.decoder.packet;

import dev.inspect.decoder.record.Sink;
import java.io.IOException;

/** Takes the selected packets of a run: a view, a file, the echo. */
public interface PacketSink extends Sink {
  /** Takes a packet, which is valid only during the call. */
  void packet(Packet packet) throws IOException;

  /**
   * Tells a live source's sinks the time, in nanoseconds since 1970, when no packet is waiting. It
   * is never called for a file, so that a file always gives the same result.
   */
  default void tick(long now) throws IOException {}
}
