package dev.inspect.decoder;

import dev.inspect.capture.Closeables;
import dev.inspect.capture.Frame;
import dev.inspect.capture.FrameFilter;
import dev.inspect.capture.FrameSource;
import dev.inspect.capture.Summary;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.packet.PacketDecoder;
import dev.inspect.decoder.packet.PacketSink;
import dev.inspect.decoder.select.Gate;
import java.io.Closeable;
import java.io.Flushable;
import java.io.IOException;
import java.util.List;

/** One run: source, decode, select, sinks. It all happens on the thread that calls {@link #run}. */
public final class Pipeline {
  /** How long output may wait in a buffer while the source is never idle. */
  private static final long FLUSH_NANOS = 40_000_000;

  /** How many frames pass between looks at the clock. */
  private static final int BATCH = 64;

  private final FrameSource source;
  private final FrameFilter frames;
  private final Sinks sinks;
  private final Flushable output;
  private final PacketDecoder decoder = new PacketDecoder();
  private final Gate gate;
  private final Frame frame = new Frame();
  private final Packet packet = new Packet();
  private final FrameSource.Idle idle = this::idle;
  private long flushed = System.nanoTime();

  /** The sinks get each packet in their order. {@code output} is flushed after them. */
  public Pipeline(FrameSource source, Filters filters, List<PacketSink> sinks, Flushable output) {
    this.source = source;
    frames = filters.frames();
    this.sinks = new Sinks(sinks, filters.count());
    this.output = output;
    gate = new Gate(decoder, filters.headers(), filters.grep(), this.sinks);
  }

  /** Runs until the source ends or the count is reached. After a failure too, the sinks finish. */
  public void run() throws IOException {
    // Not try-with-resources, which cannot take the same failure from two of these.
    Closeables.closeAll(List.<Closeable>of(this::read, sinks::finish, output::flush));
  }

  private void read() throws IOException {
    while (batch()) {
      if (System.nanoTime() - flushed > FLUSH_NANOS) {
        flush();
      }
    }
  }

  private boolean batch() throws IOException {
    for (int i = 0; i < BATCH; i++) {
      if (sinks.full() || !source.next(frame, idle)) {
        return false;
      }
      if (frames.test(frame)) {
        decoder.decode(frame, packet);
        gate.offer(packet);
      } else {
        decoder.skip();
      }
    }
    return true;
  }

  private void idle() throws IOException {
    if (source.live()) {
      sinks.tick(Frame.now());
    }
    flush();
  }

  private void flush() throws IOException {
    sinks.flush();
    output.flush();
    flushed = System.nanoTime();
  }

  /** How many frames the source gave. */
  public long seen() {
    return decoder.frames();
  }

  /** How many packets passed the filters. */
  public long selected() {
    return sinks.packets();
  }

  /** Adds what the stages counted. */
  public void summarize(Summary summary) {
    source.summarize(summary);
    frames.summarize(summary);
    decoder.summarize(summary);
    gate.summarize(summary);
    sinks.summarize(summary);
  }
}
