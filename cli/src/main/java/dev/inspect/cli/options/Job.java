package dev.inspect.cli.options;

import dev.inspect.capture.Frame;
import dev.inspect.capture.FrameSink;
import dev.inspect.capture.FrameSource;
import dev.inspect.capture.Summary;
import dev.inspect.capture.file.CaptureFile;
import dev.inspect.capture.file.PcapngExtras;
import dev.inspect.cli.run.Console;
import dev.inspect.cli.run.Descriptor;
import dev.inspect.cli.run.Shutdown;
import dev.inspect.cli.run.Stdout;
import dev.inspect.cli.run.Watch;
import dev.inspect.decoder.Pipeline;
import dev.inspect.decoder.format.Printer;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An open source and what its command adds, watched from the ready line to the summary. */
public final class Job {
  final FrameSource source;

  final List<Path> inputs = new ArrayList<>();
  final List<CaptureFile> files = new ArrayList<>();

  /** Whether the source is files that end by themselves, and soon. */
  boolean finite;

  /** What writes the records, unless none are wanted or a screen shows them. */
  @Nullable Printer printer;

  /** What writes the run as a web page when it ends. */
  @Nullable PageOutput page;

  @Nullable Subject subject;
  boolean filteredByKernel;
  long echoRate;
  private boolean framed = true;
  @Nullable String ready;
  private @Nullable PcapngExtras extras;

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

  /** Makes the run one about a program, which it starts. */
  public Job about(Subject program) {
    subject = program;
    return this;
  }

  /** Has the files' own comments go to a copy, and what it leaves out counted. */
  void copyExtrasTo(FrameSink copy, boolean getsKeys) {
    PcapngExtras listener = new PcapngExtras(copy, getsKeys);
    files.forEach(file -> file.addListener(listener));
    extras = listener;
  }

  /** Has what is being saved completed, though the reader of stdout leaves. */
  void saveToTheEnd() {
    Stdout.STREAM.outliveReader(
        () -> {
          if (!finite) {
            source.stop();
          }
          if (!finite && !source.live()) {
            Console.say("stdout was closed, so the rest of the input is not saved");
          }
        });
  }

  @SuppressWarnings("try") // The watch works by being open.
  void run(Pipeline pipeline, @Nullable Duration limit, boolean quiet, boolean fullScreen)
      throws IOException {
    Runnable stop = source::stop;
    List<Runnable> checks = new ArrayList<>();
    if (!files.isEmpty()
        && Descriptor.STDERR == Descriptor.TERMINAL
        && Descriptor.STDOUT != Descriptor.TERMINAL
        && !fullScreen) {
      checks.add(Watch.progress(files));
    }
    if (source.live()) {
      checks.add(Watch.losses(source));
      if (Descriptor.STDOUT == Descriptor.PIPE && !quiet) {
        checks.add(Watch.reader(stop));
      }
    }
    Shutdown.onSignal(stop);
    if (ready != null) {
      Console.say(ready + (page == null ? "" : "; the page is written at the end"));
    }
    try (Watch watch = new Watch(limit, stop, checks)) {
      if (subject != null) {
        subject.start();
      }
      pipeline.run();
    } catch (IOException e) {
      if (page != null) {
        page.write(pipeline, e);
      }
      if (source.live()) {
        summarize(pipeline, quiet, filteredByKernel ? countUnread() : 0);
      }
      throw e;
    }
    if (page != null) {
      page.write(pipeline, null);
    }
    summarize(pipeline, quiet, 0);
  }

  /** Counts what the kernel had captured when the output failed. */
  private long countUnread() {
    long count = 0;
    source.stop();
    try {
      for (Frame frame = new Frame(); source.next(frame); ) {
        count++;
      }
    } catch (IOException expected) {
      // The source itself has failed, which is being reported.
    }
    return count;
  }

  /**
   * A file that was read with nothing lost needs no summary, unless there are no records either.
   */
  private void summarize(Pipeline pipeline, boolean quiet, long unread) {
    Summary summary = new Summary();
    boolean nothingShown = printer != null ? printer.isEmpty() : pipeline.selected() == 0;
    if (framed && (source.live() || quiet || nothingShown)) {
      summary.always(pipeline.seen(), "packet(s) seen");
      if (pipeline.selected() != pipeline.seen()) {
        summary.always(pipeline.selected(), "selected");
      }
      if (source.live()) {
        summary.always(source.dropped(), "dropped");
      }
    }
    summary.count(unread, "more captured but left unread");
    pipeline.summarize(summary);
    if (extras != null) {
      extras.summarize(summary);
    }
    if (subject != null) {
      subject.conclude(summary, nothingShown && !quiet);
    } else if (!summary.isEmpty()) {
      Console.say((nothingShown && !quiet && !source.live() ? "nothing to show: " : "") + summary);
    }
  }
}
