package dev.inspect.spark.file;

import dev.inspect.capture.Frame;
import dev.inspect.capture.Summary;
import dev.inspect.capture.file.CaptureFile;
import dev.inspect.capture.file.CaptureSplit;
import java.io.IOException;
import java.util.List;
import java.util.function.LongConsumer;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/** The frames of a {@link PacketSplit}: the earlier fragments, the lead-in, and then its own. */
final class SplitSource implements PortionSource {
  /** So many bytes are read past sooner than the file is opened again. */
  private static final int SEEK_COST = 64 << 10;

  private final PacketSplit split;
  private final Configuration hadoop;
  private final FaultPolicy faults;
  private final UTF8String name;
  private final List<PacketSplit.Place> fragments;
  private LongConsumer skips = count -> {};
  private @Nullable CaptureFile capture;
  private boolean running;

  /** How many of the fragments were given, and how many the open stream reaches. */
  private int fetched;

  private int reached;

  /** The numbers of the last frame that was read, and of the last that was given. */
  private long read;

  private long given;
  private volatile boolean stopped;

  SplitSource(PacketSplit split, Configuration hadoop, FaultPolicy faults) {
    this.split = split;
    this.hadoop = hadoop;
    this.faults = faults;
    name = UTF8String.fromString(split.file().name());
    fragments = split.fragments();
  }

  @Override
  public boolean next(Frame frame, Idle idle) throws IOException {
    try {
      if (stopped || !(fetched < fragments.size() ? fragment(frame, idle) : run(frame, idle))) {
        return false;
      }
    } catch (IOException e) {
      faults.handle(split.file(), e);
      return false;
    }
    if (read != ++given) {
      skips.accept(read - given);
      given = read;
    }
    return true;
  }

  private boolean fragment(Frame frame, Idle idle) throws IOException {
    PacketSplit.Place place = fragments.get(fetched++);
    CaptureFile file = capture;
    if (file == null || fetched > reached) {
      long end = place.end();
      for (reached = fetched;
          reached < fragments.size() && fragments.get(reached).after().offset() <= end + SEEK_COST;
          reached++) {
        end = fragments.get(reached).end();
      }
      file = open(new CaptureSplit(place.after(), end - place.after().offset()));
    }
    for (; read < place.number(); read++) {
      if (!file.next(frame, idle)) {
        throw split.file().replaced();
      }
    }
    return true;
  }

  private boolean run(Frame frame, Idle idle) throws IOException {
    CaptureFile file = capture;
    if (!running || file == null) {
      running = true;
      file = open(split.run());
    }
    do {
      if (!file.next(frame, idle)) {
        return false;
      }
    } while (++read <= split.start().frames()
        && split.omitted().get((int) (read - split.run().start().frames())));
    if (read == split.start().frames() + 1 && frame.time() != split.firstTime()) {
      throw split.file().replaced();
    }
    return true;
  }

  private CaptureFile open(CaptureSplit part) throws IOException {
    close();
    CaptureFile file = split.file().open(hadoop, part);
    capture = file;
    read = part.start().frames();
    return file;
  }

  @Override
  public boolean severalLinks() {
    return split.severalLinks();
  }

  @Override
  public void onSkip(LongConsumer listener) {
    skips = listener;
  }

  @Override
  public boolean replaying() {
    return given <= split.start().frames();
  }

  @Override
  public UTF8String file(long time) {
    return name;
  }

  @Override
  public UTF8String ring() {
    return name;
  }

  @Override
  public void stop() {
    stopped = true;
  }

  @Override
  public void summarize(Summary summary) {
    if (capture != null) {
      capture.summarize(summary);
    }
  }

  @Override
  public void close() throws IOException {
    CaptureFile file = capture;
    capture = null;
    if (file != null) {
      file.close();
    }
  }
}
