package dev.inspect.cli.options;

import dev.inspect.cli.run.Stdout;
import dev.inspect.decoder.format.har.HarWriter;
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
    UsageException.require(
        view.show.orElse(View.CALLS) == View.CALLS, name + " holds only calls: leave out --show");
    UsageException.require(
        !view.flows.problems.isSet(),
        name + " holds no findings: for failures, use -Y 'outcome != \"ok\"'");
    view.check(View.CALLS, format);
  }

  static Query adapt(Query query, PipelineOptions options) {
    return query.with(query.messages().callsOf(HarWriter.PROTOCOLS));
  }

  static RecordSink records(Query query, Job job) {
    HarWriter archive = new HarWriter(Stdout.STREAM, query.records().masking(), version());
    job.printer = archive.printer();
    return archive;
  }

  private static String version() {
    return String.valueOf(Reports.class.getPackage().getImplementationVersion());
  }
}
