package dev.inspect.decoder.finding;

import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.FlowMonitor;

/** Diagnoses the flows of one run. */
public final class Diagnoses {
  final FindingListener listener;
  final boolean prompt;
  final DuplicateSegments copies = new DuplicateSegments();

  /** With {@code prompt}, findings are also given as they are seen, and not only at the end. */
  public Diagnoses(FindingListener listener, boolean prompt) {
    this.listener = listener;
    this.prompt = prompt;
  }

  public FlowMonitor monitor(Flow flow) {
    return new Diagnosis(this, flow);
  }
}
