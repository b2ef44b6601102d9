package dev.inspect.cli.options;

import dev.inspect.capture.FrameFilter;
import dev.inspect.capture.FrameSource;
import dev.inspect.capture.Summary;
import dev.inspect.capture.live.Bpf;
import dev.inspect.cli.run.Console;
import dev.inspect.cli.run.Descriptor;
import dev.inspect.cli.run.Shutdown;
import dev.inspect.cli.run.Stdout;
import dev.inspect.cli.run.Watch;
import dev.inspect.decoder.Filters;
import dev.inspect.decoder.Pipeline;
import dev.inspect.decoder.Saver;
import dev.inspect.decoder.output.Printer;
import dev.inspect.decoder.packet.PacketSink;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;

/**
 * Everything after the source: filters, view, format and file. Any command with frames mixes it in.
 */
public final class PipelineOptions {
  @Mixin SelectOptions select = new SelectOptions();
  @Mixin ViewOptions view = new ViewOptions();
  @Mixin FormatOptions format = new FormatOptions();
  @Mixin SaveOptions save = new SaveOptions();

  private final Show usual;

  /** {@code usual} is the view when --show is not given. */
  public PipelineOptions(Show usual) {
    this.usual = usual;
  }

  public SelectOptions select() {
    return select;
  }

  /** Throws a {@link UsageException} if any option is wrong. Call it before opening a source. */
  public void check() {
    select.check();
    view.check(view.show(usual));
    format.check();
    save.check();
  }

  /**
   * Whether anything looks at frames. If not, a source that makes them up may spare itself that.
   */
  public boolean needsFrames() {
    return !format.quiet
        || save.saves()
        || select.count() < Long.MAX_VALUE
        || view.flows.savesStreams();
  }

  /** Runs until the source ends or is stopped, and prints the summary. */
  public void run(Job job) throws IOException {
    try (Bpf bpf = job.filteredByKernel ? null : select.compileBpf(job.source.expectedLink())) {
      Show show = view.show(usual);
      Printer printer =
          save.takesStdout() ? Printer.quiet() : format.printer(show.columns(), select.grep());
      List<PacketSink> sinks = new ArrayList<>(job.answers);
      PacketSink records =
          view.open(show, new ViewContext(printer, select.grep(), job.source.live()));
      if (save.saves()) {
        sinks.add(new Saver(save.open(job.source, job.inputs)));
      }
      sinks.add(records);
      Filters filters =
          new Filters(
              bpf == null ? FrameFilter.ALL : bpf,
              select.selection(),
              show == Show.PACKETS ? select.grep() : null,
              select.count());
      run(job, new Pipeline(job.source, filters, sinks, printer), bpf);
    }
  }

  @SuppressWarnings("try") // The watch works by being open.
  private void run(Job job, Pipeline pipeline, @Nullable Bpf bpf) throws IOException {
    FrameSource source = job.source;
    Runnable stop = source::stop;
    List<Runnable> checks = new ArrayList<>(job.checks);
    if (source.live()) {
      checks.add(Watch.losses(source));
      if (Descriptor.STDOUT == Descriptor.PIPE && !format.quiet) {
        checks.add(Watch.reader(stop));
      }
    }
    Shutdown.onSignal(stop);
    if (job.ready != null) {
      Console.say(job.ready);
    }
    try (Watch watch = new Watch(select.duration(), stop, checks)) {
      pipeline.run();
    } catch (Stdout.Closed e) {
      if (!source.live()) {
        return;
      }
    } catch (IOException e) {
      if (source.live()) {
        summarize(job, pipeline, bpf);
      }
      throw e;
    }
    summarize(job, pipeline, bpf);
  }

  /**
   * A file that was read with nothing lost needs no summary, unless there are no records either.
   */
  private void summarize(Job job, Pipeline pipeline, @Nullable Bpf bpf) {
    FrameSource source = job.source;
    Summary summary = new Summary();
    if (job.framed && (source.live() || format.quiet)) {
      summary.always(pipeline.seen(), "packet(s) seen");
      if (pipeline.selected() != pipeline.seen()) {
        summary.always(pipeline.selected(), "selected");
      }
      if (source.live()) {
        summary.always(source.dropped(), "dropped");
      }
    }
    pipeline.summarize(summary);
    if (bpf != null) {
      bpf.summarize(summary);
    }
    if (!summary.isEmpty()) {
      Console.say(summary.toString());
    }
  }
}
