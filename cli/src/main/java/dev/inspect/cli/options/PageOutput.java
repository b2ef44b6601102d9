package dev.inspect.cli.options;

import dev.inspect.capture.Summary;
import dev.inspect.cli.run.Stdout;
import dev.inspect.decoder.Pipeline;
import dev.inspect.decoder.format.html.HtmlReport;
import dev.inspect.decoder.format.html.ReportFilter;
import dev.inspect.decoder.view.FlowObserver;
import dev.inspect.decoder.view.Query;
import dev.inspect.decoder.view.View;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Writes a job's web page to stdout, with what only the command knows of the run. */
final class PageOutput {
  /** How many files are named. */
  private static final int NAMED = 3;

  private final HtmlReport report;
  private final List<Path> keyLogs;
  private final Job job;
  private final String version;

  PageOutput(Query query, View subject, Job job, String version) {
    this.job = job;
    this.version = version;
    keyLogs = query.decryption().keyLogs();
    report = new HtmlReport(new ReportFilter(query, subject), query.records().masking());
  }

  FlowObserver observer() {
    return report;
  }

  /** After a failure, the page holds what came before it. */
  void write(Pipeline pipeline, @Nullable IOException failure) throws IOException {
    Summary all = new Summary();
    pipeline.summarize(all);
    Summary counts = new Summary();
    counts.count(job.source.live() ? job.source.dropped() : 0, "packet(s) dropped by the capture");
    // What is said of a key log has its path, and connections that lack keys are counted anyway.
    all.counts()
        .forEach(
            (what, count) ->
                counts.count(
                    keyLogs.stream().anyMatch(log -> what.endsWith(log.toString())) ? 0 : count,
                    what));
    String why = failure == null ? null : String.valueOf(failure.getMessage());
    report.write(
        new HtmlReport.Run(source(), pipeline.seen(), version, counts, why), Stdout.STREAM);
  }

  private String source() {
    if (job.inputs.isEmpty()) {
      Matcher place = Pattern.compile("listening (on [^(]*)").matcher(String.valueOf(job.ready));
      return place.lookingAt() ? "live " + place.group(1).strip() : "live";
    }
    String first =
        job.inputs.stream()
            .limit(NAMED)
            .map(
                path ->
                    path.startsWith("/proc/self")
                        ? "standard input"
                        : String.valueOf(path.getFileName()))
            .collect(Collectors.joining(", "));
    return job.inputs.size() > NAMED
        ? first + " and " + (job.inputs.size() - NAMED) + " more"
        : first;
  }
}
