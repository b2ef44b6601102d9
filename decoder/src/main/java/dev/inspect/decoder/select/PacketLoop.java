package dev.inspect.decoder.select;

import dev.inspect.capture.Closeables;
import dev.inspect.capture.Frame;
import dev.inspect.capture.FrameFilter;
import dev.inspect.capture.FrameSource;
import dev.inspect.capture.Summary;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.packet.PacketDecoder;
import dev.inspect.decoder.packet.PacketSink;
import dev.inspect.decoder.packet.PlainEndpoints;
import dev.inspect.decoder.record.RecordSink;
import dev.inspect.decoder.text.Finder;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Reads a source, decodes each frame, and gives the selected packets to sinks. */
public final class PacketLoop {
  /**
   * What a packet must pass to be selected.
   *
   * @param frames applied before decoding, as the kernel applies BPF
   * @param headers applied after decoding
   * @param grep applied to each packet's payload
   * @param where applied last, and to each fragment by itself
   * @param count how many packets to select before the run ends
   */
  public record Filters(
      FrameFilter frames,
      Predicate<Packet> headers,
      @Nullable Grep grep,
      @Nullable Predicate<Packet> where,
      long count) {
    public Filters(FrameFilter frames, Predicate<Packet> headers, @Nullable Grep grep, long count) {
      this(frames, headers, grep, null, count);
    }
  }

  /** How long output may wait in a buffer while the source is never idle. */
  private static final long FLUSH_NANOS = 40_000_000;

  /** How many frames pass between looks at the clock. */
  public static final int BATCH = 64;

  private final FrameSource source;
  private final FrameFilter frames;

  /** The filter on headers, if endpoints alone decide it. */
  private final @Nullable Selection early;

  /** The search, if it is for bytes that a selected packet must hold. */
  private final @Nullable Finder needle;

  private final PacketFanOut sinks;
  private final RecordSink output;
  private final PacketDecoder decoder = new PacketDecoder();
  private final PacketSelector selector;
  private final Frame frame = new Frame();
  private final Packet packet = new Packet();
  private final FrameSource.Idle idle = this::idle;
  private long flushed = System.nanoTime();

  /**
   * The sinks get each packet in their order. {@code output}, which they feed, comes after them.
   */
  public PacketLoop(
      FrameSource source, Filters filters, List<PacketSink> sinks, RecordSink output) {
    this.source = source;
    frames = filters.frames();
    early =
        filters.headers() instanceof Selection selection && !selection.isAll() ? selection : null;
    Grep grep = filters.grep();
    // Any other filter on headers may count what it sees.
    needle = grep != null && filters.headers() instanceof Selection ? grep.needle() : null;
    this.sinks = new PacketFanOut(sinks, filters.where(), filters.count());
    if (source.singleLink()) {
      this.sinks.detector.expectSingleLink();
    } else if (source.severalLinks()) {
      this.sinks.detector.expectSeveralLinks();
    }
    this.output = output;
    selector = new PacketSelector(decoder, filters.headers(), grep, this.sinks);
  }

  /** Runs until the source ends or a limit is reached. After a failure too, the sinks finish. */
  public void run() throws IOException {
    run(this::read);
  }

  /** As {@link #run()}, but {@code reading} is what calls {@link #step} until the end. */
  public void run(Closeable reading) throws IOException {
    // Not try-with-resources, which cannot take the same failure from two of these.
    Closeables.closeAll(List.<Closeable>of(reading, sinks::finish, output::finish));
  }

  private void read() throws IOException {
    while (batch()) {
      flushIfDue();
    }
  }

  private boolean batch() throws IOException {
    for (int i = 0; i < BATCH; i++) {
      if (!step(packet)) {
        return false;
      }
    }
    return true;
  }

  /** Takes one frame through, decoded into {@code into}. Returns false at the end. */
  public boolean step(Packet into) throws IOException {
    if (sinks.full() || output.full() || !source.next(frame, idle)) {
      return false;
    }
    if (!frames.test(frame)) {
      decoder.skip();
    } else if (ruledOut(into)) {
      decoder.pass(frame);
    } else {
      decoder.decode(frame, into);
      selector.offer(into);
    }
    return true;
  }

  /** Whether it is plain without decoding that the frame is not selected. */
  private boolean ruledOut(Packet scratch) {
    if ((early == null && needle == null) || !PlainEndpoints.read(frame, scratch)) {
      return false;
    }
    return (early != null && !early.test(scratch))
        || (needle != null && !needle.isIn(frame.data(), frame.offset(), frame.captured()));
  }

  public void flushIfDue() throws IOException {
    if (System.nanoTime() - flushed > FLUSH_NANOS) {
      flush();
    }
  }

  private void idle() throws IOException {
    if (source.live()) {
      sinks.tick(Frame.now());
    }
    flush();
    if (output.full()) {
      // A timeout gave the last record, and no packet may come to end the wait.
      source.stop();
    }
  }

  private void flush() throws IOException {
    sinks.flush();
    output.flush();
    flushed = System.nanoTime();
  }

  /** Counts frames that the source has passed over. */
  public void skip(long count) {
    decoder.skip(count);
  }

  /** How many frames the source gave. */
  public long seen() {
    return decoder.frames();
  }

  /** How many packets passed the filters. */
  public long selected() {
    return sinks.packets();
  }

  /** Adds what each step counted. */
  public void summarize(Summary summary) {
    source.summarize(summary);
    frames.summarize(summary);
    decoder.summarize(summary);
    selector.summarize(summary);
    sinks.summarize(summary);
    output.summarize(summary);
  }
}
