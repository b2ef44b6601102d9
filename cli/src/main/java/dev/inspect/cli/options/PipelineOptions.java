package dev.inspect.cli.options;

import dev.inspect.capture.CaptureException;
import dev.inspect.capture.FrameFilter;
import dev.inspect.capture.linux.SocketOwners;
import dev.inspect.capture.live.Bpf;
import dev.inspect.decoder.Filters;
import dev.inspect.decoder.Pipeline;
import dev.inspect.decoder.Saver;
import dev.inspect.decoder.output.Printer;
import dev.inspect.decoder.packet.PacketSink;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Mixin;

/**
 * Everything after the source: filters, view, format and file. Any command with frames mixes it in.
 */
public final class PipelineOptions {
  @Mixin SelectOptions select = new SelectOptions();
  @Mixin ProcessOptions processes = new ProcessOptions();
  @Mixin ViewOptions view = new ViewOptions();
  @Mixin FormatOptions format = new FormatOptions();
  @Mixin SaveOptions save = new SaveOptions();

  @Mixin RootOptions root = new RootOptions();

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
    view.check(view.show(usual), format);
    format.check(view.show(usual));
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

  /** Gives up root, runs until the source ends or is stopped, and prints the summary. */
  public void run(Job job) throws IOException {
    try (Bpf bpf = job.filteredByKernel ? null : select.compileBpf(job.source.expectedLink());
        SocketOwners owners = processes.open(job.source)) {
      root.drop();
      Show show = view.show(usual);
      Filters filters =
          new Filters(
              bpf == null ? FrameFilter.ALL : bpf,
              processes.narrow(select.selection(), owners),
              show == Show.PACKETS ? select.grep() : null,
              select.count());
      if (owners != null) {
        job.counts.add(owners::summarize);
      }
      Printer printer =
          save.takesStdout() ? Printer.quiet() : format.printer(show.columns(), select.grep());
      List<PacketSink> sinks = new ArrayList<>(job.answers);
      if (save.saves()) {
        sinks.add(new Saver(save.open(job.source, job.inputs)));
      }
      sinks.add(
          view.open(
              show, new ViewContext(printer, select.grep(), job.source.live(), format.colored())));
      job.run(
          new Pipeline(job.source, filters, sinks, printer),
          select.duration(),
          format.quiet,
          show == Show.TOP);
    } catch (CaptureException e) {
      throw root.explain(e);
    }
  }
}
