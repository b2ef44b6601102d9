package dev.inspect.decoder.conversation;

import dev.inspect.capture.CaptureException;
import dev.inspect.capture.Summary;
import dev.inspect.decoder.finding.Code;
import dev.inspect.decoder.finding.Diagnoses;
import dev.inspect.decoder.finding.Finding;
import dev.inspect.decoder.finding.FindingReport;
import dev.inspect.decoder.finding.Verdicts;
import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.FlowMonitor;
import dev.inspect.decoder.flow.FlowTracker;
import dev.inspect.decoder.flow.Stage;
import dev.inspect.decoder.flow.StreamListener;
import dev.inspect.decoder.stream.Backlogs;
import dev.inspect.decoder.stream.Both;
import dev.inspect.decoder.stream.OneSide;
import dev.inspect.decoder.stream.StreamFiles;
import dev.inspect.decoder.stream.StreamSearch;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Sends the bytes and the findings of the wanted flows where they are wanted. */
final class Router implements Verdicts, Stage {
  final FlowTracker tracker;
  private final Conversations wanted;
  private final Verdicts verdicts;
  private final @Nullable Diagnoses diagnoses;
  private final @Nullable StreamFiles files;
  private final @Nullable StreamSearch search;
  private final @Nullable Backlogs backlogs;

  Router(Conversations wanted) {
    this.wanted = wanted;
    verdicts = wanted.verdicts == null ? new Verdicts() {} : wanted.verdicts;
    files = wanted.folder == null ? null : files(wanted.folder);
    search = wanted.grep == null ? null : new StreamSearch(wanted.grep);
    backlogs = search == null ? null : new Backlogs(search);
    boolean prompt = wanted.prompt || wanted.announcer != null;
    diagnoses = (prompt || wanted.verdicts != null) ? new Diagnoses(this, prompt) : null;
    tracker = new FlowTracker(wanted.limits, this::listener, this::monitor);
    for (Stage stage : new @Nullable Stage[] {files, search, backlogs, this}) {
      if (stage != null) {
        tracker.attach(stage);
      }
    }
  }

  private static StreamFiles files(Path folder) {
    try {
      return new StreamFiles(folder);
    } catch (CaptureException e) {
      throw new UncheckedIOException(e);
    }
  }

  private boolean chosen(Flow flow) {
    return wanted.only == null || wanted.only == flow.id();
  }

  private boolean matches(Flow flow) {
    return search == null || search.selects(flow);
  }

  private StreamListener listener(Flow flow) {
    if (!chosen(flow)) {
      return StreamListener.NONE;
    }
    StreamListener next = wanted.listeners == null ? null : wanted.listeners.apply(flow);
    if (files != null) {
      next = next == null ? files.listener(flow) : new Both(next, files.listener(flow));
    }
    if (next != null && wanted.side != null) {
      next = new OneSide(wanted.side, next);
    }
    if (search != null && backlogs != null) {
      StreamListener scan = search.listener(flow);
      return next == null ? scan : new Both(scan, backlogs.listener(flow, next));
    }
    return next == null ? StreamListener.NONE : next;
  }

  private FlowMonitor monitor(Flow flow) {
    if (diagnoses == null || !chosen(flow)) {
      return FlowMonitor.NONE;
    }
    if (search == null) {
      verdicts.opened(flow);
    }
    return diagnoses.monitor(flow);
  }

  @Override
  public void found(Flow flow, Finding finding) {
    if (matches(flow)) {
      verdicts.found(flow, finding);
      if (wanted.announcer != null) {
        wanted.announcer.print(new FindingReport(flow, tracker.time(), finding));
      }
    }
  }

  @Override
  public void withdrawn(Flow flow, Code code) {
    verdicts.withdrawn(flow, code);
  }

  @Override
  public void closed(Flow flow, List<Finding> findings) {
    if (matches(flow)) {
      verdicts.closed(flow, findings);
    }
  }

  /** Silence would look like an empty flow. */
  @Override
  public void summarize(Summary summary) {
    if (wanted.only != null && wanted.only > tracker.flows()) {
      summary.always(tracker.flows(), "flow(s) in all, so there is no flow " + wanted.only);
    }
  }
}
