package dev.inspect.decoder.finding;

import dev.inspect.capture.Summary;
import dev.inspect.decoder.record.Sink;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** Counts flows, and their findings by code. */
public final class FindingCounts implements Sink {
  private final Map<Code, Long> codes = new EnumMap<>(Code.class);
  private long flows;
  private long findings;

  public void add(List<Finding> standing) {
    flows++;
    findings += standing.size();
    for (Finding finding : standing) {
      codes.merge(finding.code(), 1L, Long::sum);
    }
  }

  @Override
  public void summarize(Summary summary) {
    summary.always(flows, "flow(s)");
    summary.always(findings, "finding(s)");
    codes.forEach((code, count) -> summary.count(count, code.word()));
  }
}
