package dev.inspect.decoder.finding;

import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Segment;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.packet.Packet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What one flow's detectors have found: it drops the symptoms of a cause, and gives out the rest.
 */
final class FlowFindings {
  private static final Detector[] NO_DETECTORS = {};

  private final Diagnoses run;
  private final Flow flow;
  private final long began;
  private Detector[] detectors = NO_DETECTORS;
  private @Nullable Code ruledOut;
  private @Nullable HostEvidence host;

  FlowFindings(Diagnoses run, Flow flow, long began) {
    this.run = run;
    this.flow = flow;
    this.began = began;
  }

  void add(Detector... more) {
    if (detectors.length > 0 && detectors[0] instanceof RelayFailure) {
      return;
    }
    int count = detectors.length;
    detectors = Arrays.copyOf(detectors, count + more.length);
    System.arraycopy(more, 0, detectors, count, more.length);
  }

  /** Says that a code cannot apply to this flow. */
  void ruleOut(Code code) {
    ruledOut = code;
  }

  void segment(Segment segment) {
    for (Detector detector : detectors) {
      detector.segment(segment);
    }
  }

  /** A cause that a relay gives takes the place of every guess. */
  void askRelay(Side from, Packet packet) {
    RelayFailure failure = RelayFailure.of(flow, from, packet, detectors);
    if (failure != null) {
      for (Detector guess : detectors) {
        withdraw(guess);
      }
      detectors = new Detector[] {failure};
    }
  }

  private void withdraw(Detector detector) {
    if (detector.announced != null && !detector.heldBack) {
      run.listener.withdrawn(flow, detector.announced);
    }
    detector.announced = null;
  }

  /** Withdraws what no longer holds, and returns when something new may. */
  long deadline(long now) {
    long deadline = Detector.NEVER;
    for (Detector detector : detectors) {
      long since = detector.since();
      if (detector.announced == null) {
        deadline = Math.min(deadline, since);
      } else if (since > now && detector.recurs()) {
        withdraw(detector);
      }
    }
    return deadline;
  }

  void announceDue(long now) {
    announce(found(now, false));
  }

  void close(long now) {
    Map<Detector, Finding> found = found(now, true);
    if (run.prompt) {
      announce(found);
    }
    List<Finding> standing = new ArrayList<>(0);
    for (Finding finding : found.values()) {
      if (!isSymptom(finding, found)) {
        merge(finding, standing);
      }
    }
    run.listener.closed(flow, standing);
  }

  /** What holds now, or with {@code last} when there will be no more evidence. */
  private Map<Detector, Finding> found(long now, boolean last) {
    Map<Detector, Finding> found = Map.of();
    for (Detector detector : detectors) {
      if (last ? detector.stands(now) : detector.since() <= now) {
        Finding own = detector.explain(now);
        Finding cause = AcceptQueueDetector.behind(own, flow, began, now, run.neighbours);
        found = found.isEmpty() ? new LinkedHashMap<>() : found;
        found.put(detector, withHost(cause == null ? own : cause, detector));
      }
    }
    return found;
  }

  private Finding withHost(Finding finding, Detector detector) {
    if (host == null && run.host != null) {
      host = new HostEvidence(run.host, flow);
    }
    return host == null ? finding : host.add(finding, detector.suspect());
  }

  private boolean isSymptom(Finding finding, Map<Detector, Finding> found) {
    for (Finding other : found.values()) {
      if (other.code().explains(finding.code())) {
        return true;
      }
    }
    return finding.code() == ruledOut;
  }

  private void announce(Map<Detector, Finding> found) {
    found.forEach(
        (detector, finding) -> {
          boolean symptom = isSymptom(finding, found);
          Code shown = detector.heldBack ? null : detector.announced;
          if (shown != null && (symptom || shown != finding.code())) {
            run.listener.withdrawn(flow, shown);
          }
          if (!symptom && shown != finding.code()) {
            run.listener.found(flow, finding);
          }
          detector.announced = finding.code();
          detector.heldBack = symptom;
        });
  }

  /** A flow has at most one finding of each code. */
  private static void merge(Finding finding, List<Finding> findings) {
    for (int i = 0; i < findings.size(); i++) {
      if (findings.get(i).code() == finding.code()) {
        // Of one cause behind several symptoms, the first says enough.
        findings.set(
            i,
            finding.code() == Code.ACCEPT_QUEUE_FULL
                ? findings.get(i)
                : findings.get(i).and(finding));
        return;
      }
    }
    findings.add(finding);
  }
}
