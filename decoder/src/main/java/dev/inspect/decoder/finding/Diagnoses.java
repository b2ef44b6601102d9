package dev.inspect.decoder.finding;

import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.FlowMonitor;

/** Diagnoses the flows of one run. */
public final class Diagnoses {
  final Verdicts verdicts;
  final boolean prompt;
  final Copies copies = new Copies();

  /** With {@code prompt}, findings are also given as they are seen, and not only at the end. */
  public Diagnoses(Verdicts verdicts, boolean prompt) {
    this.verdicts = verdicts;
    this.prompt = prompt;
  }

  public FlowMonitor monitor(Flow flow) {
    return new Diagnosis(this, flow);
  }
}
