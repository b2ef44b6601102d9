package dev.inspect.cli.options;

import dev.inspect.capture.FrameSource;
import dev.inspect.decoder.packet.PacketSink;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An open source, and what its command adds to a run. */
public final class Job {
  final FrameSource source;
  final List<PacketSink> answers = new ArrayList<>();
  final List<Path> inputs = new ArrayList<>();
  final List<Runnable> checks = new ArrayList<>();
  boolean filteredByKernel;
  boolean framed = true;
  @Nullable String ready;

  /** The source stays its opener's to close. */
  public Job(FrameSource source) {
    this.source = source;
  }

  public FrameSource source() {
    return source;
  }

  /** Says that the source gives no frames, so that the summary does not count packets. */
  public Job withoutFrames() {
    framed = false;
    return this;
  }

  /** Sets the line to print once nothing can be missed and the output is open. */
  public Job announce(String line) {
    ready = line;
    return this;
  }

  /** Adds a sink that gets each packet before any other does. */
  public Job answer(PacketSink sink) {
    answers.add(sink);
    return this;
  }
}
