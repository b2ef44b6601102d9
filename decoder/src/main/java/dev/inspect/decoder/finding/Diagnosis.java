package dev.inspect.decoder.finding;

import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.FlowMonitor;
import dev.inspect.decoder.flow.GapCause;
import dev.inspect.decoder.flow.Segment;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.flow.State;
import dev.inspect.decoder.packet.Packet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The detectors of one flow. They are made when first needed, so that a flood of SYNs is cheap. */
final class Diagnosis implements FlowMonitor {
  private static final Detector[] NO_DETECTORS = {};

  private final Diagnoses run;
  private final Flow flow;
  private Detector[] detectors = NO_DETECTORS;
  private @Nullable UnreachableDetector rejection;
  private @Nullable CaptureGapDetector gaps;
  private boolean conversing;
  private long segments;
  private long copies;
  private boolean doubled;

  Diagnosis(Diagnoses run, Flow flow) {
    this.run = run;
    this.flow = flow;
    if (flow.tcp()) {
      add(new HandshakeDetector(flow));
    }
  }

  private void add(Detector... more) {
    if (detectors.length > 0 && detectors[0] instanceof RelayFailure) {
      return;
    }
    int count = detectors.length;
    detectors = Arrays.copyOf(detectors, count + more.length);
    System.arraycopy(more, 0, detectors, count, more.length);
  }

  @Override
  public void segment(Segment segment) {
    if (isCopy(segment)) {
      askRelay(segment.from(), segment.packet());
      return;
    }
    if (!conversing && (segments > 1 || flow.state() != State.OPENING)) {
      conversing = true;
      SilenceDetector client = new SilenceDetector(flow, Side.CLIENT);
      SilenceDetector server = new SilenceDetector(flow, Side.SERVER);
      ZeroWindowDetector clientWindow = new ZeroWindowDetector(flow, Side.CLIENT);
      ZeroWindowDetector serverWindow = new ZeroWindowDetector(flow, Side.SERVER);
      add(
          client,
          server,
          new ResetDetector(flow, client, server),
          new HalfCloseDetector(flow),
          new DeadlockDetector(clientWindow, serverWindow),
          clientWindow,
          serverWindow,
          new LossDetector(flow, client, server));
    }
    for (Detector detector : detectors) {
      detector.segment(segment);
    }
    askRelay(segment.from(), segment.packet());
  }

  /** A cause that a relay gives takes the place of every guess. */
  private void askRelay(Side from, Packet packet) {
    RelayFailure failure = RelayFailure.of(flow, from, packet, detectors);
    if (failure != null) {
      for (Detector guess : detectors) {
        if (guess.announced != null) {
          run.listener.withdrawn(flow, guess.announced);
        }
      }
      detectors = new Detector[] {failure};
    }
  }

  /**
   * A fast retransmission can equal its original to the bit. So a likeness only counts in a flow
   * whose packets come twice as a rule.
   */
  private boolean isCopy(Segment segment) {
    segments++;
    if (!run.copies.justSaw(flow, segment)) {
      return false;
    }
    doubled |= 3 * ++copies >= segments;
    return doubled;
  }

  @Override
  public void unreachable(Side from, Packet icmp) {
    // An open TCP connection outlives such errors (RFC 1122, section 4.2.3.9).
    if (rejection == null && (!flow.tcp() || flow.state() == State.REFUSED)) {
      rejection = new UnreachableDetector(flow, from, icmp);
      add(rejection);
    }
    askRelay(from, icmp);
  }

  @Override
  public void missed(Side from, long bytes, GapCause cause, long number) {
    if (cause == GapCause.UNKNOWN) {
      return;
    }
    if (gaps == null) {
      gaps = new CaptureGapDetector(number);
      add(gaps);
    }
    gaps.add(bytes, cause);
  }

  @Override
  public long deadline(long now) {
    long deadline = NEVER;
    for (int i = 0; run.prompt && i < detectors.length; i++) {
      Detector detector = detectors[i];
      long since = detector.since();
      if (detector.announced == null) {
        deadline = Math.min(deadline, since);
      } else if (since > now && detector.recurs()) {
        run.listener.withdrawn(flow, detector.announced);
        detector.announced = null;
      }
    }
    return deadline;
  }

  @Override
  public void wake(long now) {
    for (Detector detector : detectors) {
      if (detector.since() <= now) {
        announce(detector, now);
      }
    }
  }

  private void announce(Detector detector, long now) {
    if (run.prompt && detector.announced == null) {
      Finding finding = detector.explain(now);
      detector.announced = finding.code();
      run.listener.found(flow, finding);
    }
  }

  /** The findings that would stand if the flow ended now, at most one of each code. */
  private List<Finding> findings(long now) {
    List<Finding> findings = new ArrayList<>(0);
    for (Detector detector : detectors) {
      if (detector.stands(now)) {
        Finding finding = detector.explain(now);
        int last = findings.size() - 1;
        if (last >= 0 && findings.get(last).code() == finding.code()) {
          finding = findings.remove(last).and(finding);
        }
        findings.add(finding);
      }
    }
    return findings;
  }

  @Override
  public void close(long now) {
    for (Detector detector : detectors) {
      if (detector.stands(now)) {
        announce(detector, now);
      }
    }
    run.listener.closed(flow, findings(now));
  }
}
