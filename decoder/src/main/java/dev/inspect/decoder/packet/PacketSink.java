package dev.inspect.decoder.packet;

import dev.inspect.capture.Summary;
import java.io.IOException;

/** Takes the selected packets of a run: a view, a file, the echo. One thread makes every call. */
public interface PacketSink {
  /** Takes a packet, which is valid only during the call. */
  void packet(Packet packet) throws IOException;

  /**
   * Tells a live source's sinks the time, in nanoseconds since 1970, when no packet is waiting. It
   * is never called for a file, so that a file always gives the same result.
   */
  default void tick(long now) throws IOException {}

  /**
   * Writes out what is buffered. It is called when the source is idle, and often when it is not.
   */
  default void flush() throws IOException {}

  /**
   * Ends the run: reports what is still open, and releases files. It is called after failure too.
   */
  default void finish() throws IOException {}

  /** Adds what this sink counted, after {@link #finish}. */
  default void summarize(Summary summary) {}
}
