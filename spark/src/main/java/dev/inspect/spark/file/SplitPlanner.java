package dev.inspect.spark.file;

import dev.inspect.capture.CaptureException;
import dev.inspect.capture.Frame;
import dev.inspect.capture.file.CaptureFile;
import dev.inspect.capture.file.CaptureSplit;
import dev.inspect.decoder.packet.CaptureClock;
import dev.inspect.decoder.packet.DuplicateDetector;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.packet.PacketDecoder;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.TaskContext;

/**
 * Cuts a plain capture into {@link PacketSplit}s. It reads the file through, as only that tells a
 * record's header from a payload that looks like one, and notes what crosses each cut.
 */
public final class SplitPlanner {
  /** A lead-in covers twice the time within which a packet can have a duplicate, */
  private static final long LEAD_NANOS = 2_000_000_000L;

  /** and enough frames for the detector to learn a quiet link's habits, */
  private static final int LEAD_FRAMES = 2048;

  /** but no more bytes than this. */
  private static final long MAX_LEAD = 32 << 20;

  /** How many frames or bytes lie between two places where a reader may start. */
  private static final int STRETCH_FRAMES = 512;

  private static final int STRETCH_BYTES = 1 << 20;

  /** The frames from one such place to the next. */
  private static final class Stretch {
    final CaptureSplit.Start start;

    /** The capture's clock as it begins. */
    final long clock;

    /** The ends of the chains that its fragments go on from. */
    final List<FragmentChains.Chain> needs = new ArrayList<>(0);

    /** By their places in it. Fragments are left out, as their datagrams need them. */
    final BitSet duplicates = new BitSet(0);

    Stretch(CaptureSplit.Start start, long clock) {
      this.start = start;
      this.clock = clock;
    }
  }

  private final StoredFile file;
  private final CaptureFile capture;
  private final PacketDecoder decoder = new PacketDecoder();
  private final FragmentChains chains = new FragmentChains(decoder);
  private final DuplicateDetector detector = new DuplicateDetector(true);
  private final CaptureClock clock = new CaptureClock();
  private final Packet packet = new Packet();
  private final List<PacketSplit> splits = new ArrayList<>();

  /** From the start of the present split's lead-in. */
  private final List<Stretch> stretches = new ArrayList<>();

  private Stretch stretch;
  private CaptureSplit.Start start;
  private long now;
  private boolean severalLinks;
  private long firstTime;
  private long earliest = Long.MAX_VALUE;
  private long latest = Long.MIN_VALUE;

  private SplitPlanner(StoredFile file, CaptureFile capture) throws IOException {
    this.file = file;
    this.capture = capture;
    start = capture.mark();
    stretch = new Stretch(start, 0);
    stretches.add(stretch);
    if (capture.singleLink()) {
      detector.expectSingleLink();
    }
  }

  /**
   * Cuts a file after each {@code size} bytes. Returns no splits for one that must be read whole,
   * or cannot be read: its reader says why.
   */
  public static List<PacketSplit> plan(StoredFile file, long size, Configuration hadoop)
      throws IOException {
    try (CaptureFile capture = file.open(hadoop)) {
      SplitPlanner planner = new SplitPlanner(file, capture);
      return capture.compressed() ? List.of() : planner.walk(size);
    } catch (CaptureException | FileNotFoundException e) {
      return List.of();
    }
  }

  private List<PacketSplit> walk(long size) throws IOException {
    try {
      for (Frame frame = new Frame(); capture.next(frame); ) {
        take(frame);
        long offset = capture.offset();
        boolean cut = offset - start.offset() >= size && offset < file.length();
        if (cut
            || decoder.frames() - stretch.start.frames() >= STRETCH_FRAMES
            || offset - stretch.start.offset() >= STRETCH_BYTES) {
          mark(cut);
        }
      }
    } catch (CaptureException e) {
      // The last split runs into it again and reports it, so no filter on time may skip that one.
      earliest = Long.MIN_VALUE;
      latest = Long.MAX_VALUE;
    }
    addSplit(CaptureSplit.REST);
    return splits;
  }

  private void take(Frame frame) {
    decoder.decode(frame, packet);
    long time = frame.time();
    now = clock.advance(time);
    if (packet.number() == start.frames() + 1) {
      firstTime = time;
    }
    if (time != Frame.NO_TIME) {
      earliest = Math.min(earliest, time);
      latest = Math.max(latest, time);
    }
    boolean duplicate = detector.mark(packet);
    if (packet.datagram() != 0) {
      fragment();
    } else if (duplicate) {
      stretch.duplicates.set((int) (packet.number() - stretch.start.frames()));
    }
  }

  private void fragment() {
    var chain =
        chains.add(packet, new PacketSplit.Place(stretch.start, packet.number(), capture.offset()));
    // A fragment that waits for a filter's decision gives its row when a later one is read.
    earliest = Math.min(earliest, chain.earliest);
    latest = Math.max(latest, chain.latest);
    for (FragmentChains.Chain earlier : chain.earlier) {
      if (earlier.place.number() <= stretch.start.frames()) {
        stretch.needs.add(earlier);
      }
    }
  }

  private void mark(boolean cut) throws IOException {
    TaskContext task = TaskContext.get();
    if (task != null && task.isInterrupted()) {
      throw new InterruptedIOException();
    }
    stretch = new Stretch(capture.mark(), now);
    if (cut) {
      addSplit(stretch.start.offset() - stretches.get(0).start.offset());
      start = stretch.start;
      severalLinks = detector.severalLinks();
      firstTime = Frame.NO_TIME;
      earliest = Long.MAX_VALUE;
      latest = Long.MIN_VALUE;
      stretches.subList(0, leadIn()).clear();
    }
    stretches.add(stretch);
  }

  /** The first of the stretches that the split which now starts must read again. */
  private int leadIn() {
    int first = stretches.size();
    for (Stretch from = stretch; first > 0 && detector.remembers(packet); first--) {
      boolean enough =
          now - from.clock >= LEAD_NANOS && start.frames() - from.start.frames() >= LEAD_FRAMES;
      from = stretches.get(first - 1);
      if (enough || start.offset() - from.start.offset() > MAX_LEAD) {
        break;
      }
    }
    return first;
  }

  private void addSplit(long length) {
    CaptureSplit.Start lead = stretches.get(0).start;
    List<FragmentChains.Chain> needs = new ArrayList<>();
    stretches.forEach(each -> needs.addAll(each.needs));
    splits.add(
        new PacketSplit(
            file,
            start,
            new CaptureSplit(lead, length),
            FragmentChains.upTo(lead.frames(), needs),
            orphans(lead.frames()),
            severalLinks,
            firstTime,
            earliest,
            latest));
  }

  /**
   * The duplicates with which a lead-in opens. One whose original lies before would be taken for
   * the original, and in a beacon that repeats the same bytes the two would stay swapped.
   */
  private BitSet orphans(long before) {
    long end = before == 0 ? 0 : Math.min(STRETCH_FRAMES, (start.frames() - before) / 2);
    BitSet orphans = new BitSet(0);
    for (Stretch each : stretches) {
      long offset = each.start.frames() - before;
      each.duplicates.stream()
          .takeWhile(place -> offset + place <= end)
          .forEach(place -> orphans.set((int) offset + place));
    }
    return orphans;
  }
}
