package dev.inspect.cli.options;

import dev.inspect.capture.CaptureException;
import dev.inspect.capture.FrameSink;
import dev.inspect.cli.run.Console;
import dev.inspect.cli.syntax.OptionGroup;
import dev.inspect.cli.syntax.OptionSet;
import dev.inspect.cli.top.TopView;
import dev.inspect.decoder.Outputs;
import dev.inspect.decoder.Pipeline;
import dev.inspect.decoder.echo.EchoHint;
import dev.inspect.decoder.format.Printer;
import dev.inspect.decoder.packet.PacketSink;
import dev.inspect.decoder.record.Masking;
import dev.inspect.decoder.record.RecordSink;
import dev.inspect.decoder.select.Ports;
import dev.inspect.decoder.view.FlowObserver;
import dev.inspect.decoder.view.Query;
import dev.inspect.decoder.view.View;
import dev.inspect.decoder.view.top.Board;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Everything after the source: filters, view, format and file. Any command with frames includes it.
 */
public final class PipelineOptions extends OptionSet {
  final SelectOptions select = include(new SelectOptions());
  final ProcessOptions processes = include(new ProcessOptions());
  final ViewOptions view = include(new ViewOptions());
  final DecryptOptions decrypt = include(new DecryptOptions());
  final FormatOptions format = include(new FormatOptions());
  final SaveOptions save = include(new SaveOptions());
  final RootOptions root = include(new RootOptions());

  private final View usual;

  /** {@code usual} is the view when --show is not given. */
  public PipelineOptions(View usual) {
    super(OptionGroup.OTHER);
    this.usual = usual;
  }

  public SelectOptions select() {
    return select;
  }

  public RootOptions root() {
    return root;
  }

  /** Throws a {@link UsageException} if any option is wrong. Call it before opening a source. */
  public void check() {
    select.check();
    if (format.isReport()) {
      Reports.check(this);
    } else {
      view.check(show(), format);
    }
    format.check(show());
    save.check();
    decrypt.check(show(), view.flows.savesStreams(), save);
  }

  public View show() {
    if (format.isReport()) {
      return View.CALLS;
    }
    View chosen = view.show(decrypt.implied(usual, view.flows.savesStreams()));
    return !view.show.given() && view.ask.grouping() == null ? format.implied(chosen) : chosen;
  }

  /**
   * Whether anything looks at frames. If not, a source that makes them up may spare itself that.
   */
  public boolean needsFrames() {
    return !format.quiet()
        || save.saves()
        || select.count() < Long.MAX_VALUE
        || view.limit.get() < Long.MAX_VALUE
        || view.flows.savesStreams();
  }

  private Query query(Job job) throws IOException {
    processes.check(job.source);
    Query.Packets packets =
        new Query.Packets(
            select.selection(),
            job.filteredByKernel ? "" : select.usableBpf(),
            processes.wanted,
            processes.named.isSet(),
            select.count(),
            job.echoRate,
            job.subject == null ? null : job.subject.programs());
    Masking masking = view.messages.showSecrets.isSet() ? Masking.NONE : format.masking();
    return new Query(
        show(),
        packets,
        select.search(),
        view.flows.query(),
        view.messages.query(),
        new Query.Records(masking, view.limit.get(), view.ask.where(), view.ask.grouping()),
        decrypt.query(job.subject == null ? List.of() : job.subject.keyLogs()));
  }

  /** Gives up root, runs until the source ends or is stopped, and prints the summary. */
  public void run(Job job) throws IOException {
    Query asked = query(job);
    if (asked.records().where() != null && asked.view() != View.PACKETS) {
      explainSaving();
    }
    Query query = format.isReport() ? Reports.adapt(asked, this, job) : asked;
    try (Pipeline pipeline =
        Pipeline.open(
            query,
            job.source,
            new Destinations(query, job),
            view.threads.orElse(Pipeline.THREADS_THAT_PAY))) {
      job.run(pipeline, select.duration(), format.quiet(), query.view() == View.TOP);
    } catch (CaptureException e) {
      throw root.explain(e);
    }
  }

  /** A packet or a stream is saved before it is known what record it will be part of. */
  private void explainSaving() {
    if (save.saves()) {
      Console.say(
          "--write saves all the selected packets: in this view, --where picks only what is printed");
    }
    if (view.flows.savesStreams()) {
      Console.say(
          "--save-streams saves all the selected flows: --where picks only what is printed");
    }
  }

  private final class Destinations implements Outputs {
    private final Query query;
    private final Job job;

    Destinations(Query query, Job job) {
      this.query = query;
      this.job = job;
    }

    @Override
    public void dropPrivileges() throws IOException {
      root.drop();
    }

    @Override
    public void warn(String line) {
      Console.say(line);
    }

    @Override
    public RecordSink records() {
      if (save.takesStdout()) {
        return RecordSink.NONE;
      }
      if (save.saves() || view.flows.savesStreams()) {
        job.saveToTheEnd();
      }
      if (format.isReport()) {
        return Reports.records(query, job);
      }
      RecordSink sink = format.printer(query.view(), query.search());
      job.printer = sink instanceof Printer printer && query.view() != View.TOP ? printer : null;
      return job.subject == null ? sink : job.subject.arrange(sink);
    }

    @Override
    public @Nullable FlowObserver flows() {
      return job.page == null ? null : job.page.observer();
    }

    @Override
    public @Nullable FrameSink frames() throws IOException {
      if (!save.saves()) {
        return null;
      }
      FrameSink file = save.open(job.source, job.inputs);
      job.copyExtrasTo(file, decrypt.embed.isSet());
      return file;
    }

    @Override
    public List<PacketSink> observers() {
      Ports watched = query.packets().selection().udp();
      boolean live = job.filteredByKernel && query.view() != View.TOP;
      if (!live || job.echoRate > 0 || watched.isEmpty() || watched.isAny()) {
        return List.of();
      }
      String hint = "nothing here takes datagrams on port %d: add --echo to answer them";
      return List.of(new EchoHint(watched, port -> Console.say(hint.formatted(port))));
    }

    @Override
    public PacketSink screen(Board board) throws IOException {
      return TopView.open(board, job.source.live(), query.flows().problems(), format.colored());
    }
  }
}
