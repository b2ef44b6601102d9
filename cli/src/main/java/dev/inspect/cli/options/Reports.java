package dev.inspect.cli.options;

import dev.inspect.cli.run.Descriptor;
import dev.inspect.cli.run.Stdout;
import dev.inspect.decoder.format.har.HarWriter;
import dev.inspect.decoder.format.html.ReportFilter;
import dev.inspect.decoder.record.RecordSink;
import dev.inspect.decoder.view.Query;
import dev.inspect.decoder.view.View;
import java.util.Locale;

/** The formats that make one document to hand on. No other run loads this. */
final class Reports {
  private Reports() {}

  /** Throws a {@link UsageException} if the other options do not fit. */
  static void check(PipelineOptions options) {
    FormatOptions format = options.format;
    ViewOptions view = options.view;
    String name = "--format " + format.kind.get().name().toLowerCase(Locale.ROOT);
    UsageException.require(
        format.fields.isEmpty() && view.ask.grouping() == null,
        name + " has a layout of its own: use csv or json with --fields, --by and --every");
    UsageException.require(!format.quiet(), "give " + name + " or -q, not both");
    UsageException.require(
        !options.save.takesStdout(), name + " needs stdout: give --write a file");
    UsageException.require(!view.flows.side.given(), name + " covers both sides: leave out --side");
    if (format.kind.get() == FormatOptions.Kind.HTML) {
      checkPage(view, format);
      return;
    }
    UsageException.require(
        view.show.orElse(View.CALLS) == View.CALLS, name + " holds only calls: leave out --show");
    UsageException.require(
        !view.flows.problems.isSet(),
        name + " holds no findings: for failures, use -Y 'outcome != \"ok\"'");
    view.check(View.CALLS, format);
  }

  private static void checkPage(ViewOptions view, FormatOptions format) {
    UsageException.require(
        ReportFilter.SUBJECTS.contains(view.show.orElse(View.CALLS)),
        "--format html has views of its own: leave out --show");
    UsageException.require(
        view.limit.get() == Long.MAX_VALUE,
        "--format html has no records to count: use --count or --duration");
    view.flows.check(View.FLOWS);
    view.messages.check(View.CALLS);
    view.ask.check(subject(view), format);
    UsageException.require(
        Descriptor.STDOUT != Descriptor.TERMINAL,
        "--format html is for a browser: add > report.html");
  }

  /** The records that --where is about. */
  private static View subject(ViewOptions view) {
    String where = view.ask.where();
    return view.show.orElse(where == null ? View.CALLS : ReportFilter.subject(where));
  }

  /** Returns the query to run. A page does its own picking, and is given to the job here. */
  static Query adapt(Query query, PipelineOptions options, Job job) {
    if (options.format.kind.get() == FormatOptions.Kind.HAR) {
      return query.with(query.messages().callsOf(HarWriter.PROTOCOLS));
    }
    job.page = new PageOutput(query, subject(options.view), job, version());
    return new Query(
        query.view(),
        query.packets(),
        null,
        query.flows(),
        query.messages(),
        query.records().where(null),
        query.decryption());
  }

  static RecordSink records(Query query, Job job) {
    if (job.page != null) {
      return RecordSink.NONE;
    }
    HarWriter archive = new HarWriter(Stdout.STREAM, query.records().masking(), version());
    job.printer = archive.printer();
    return archive;
  }

  private static String version() {
    return String.valueOf(Reports.class.getPackage().getImplementationVersion());
  }
}
