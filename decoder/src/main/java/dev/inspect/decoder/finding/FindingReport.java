package dev.inspect.decoder.finding;

import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.output.Fields;
import dev.inspect.decoder.output.Key;
import dev.inspect.decoder.output.Report;
import dev.inspect.decoder.output.Text;

/** A finding as a record of its own, for the moment when it is seen. */
public record FindingReport(Flow flow, long time, Finding finding) implements Report {
  @Override
  public void describe(Fields out) {
    out.word(Key.TYPE, "finding");
    out.time(Key.TIME, time);
    flow.describe(out, Side.CLIENT);
    finding.describe(out);
  }

  @Override
  public void print(Text out) {
    flow.heading(out, time, Side.CLIENT);
    finding.print(out);
  }
}
