package dev.inspect.decoder.view.top;

import dev.inspect.decoder.finding.Code;
import dev.inspect.decoder.finding.Finding;
import dev.inspect.decoder.finding.FlowRecord;
import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.text.Escapes;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What the board remembers of one flow. */
final class Activity {
  final Flow flow;
  final Rates rates = new Rates();
  final Transcript transcript = new Transcript();
  final Map<Code, Finding> findings = new EnumMap<>(Code.class);

  /** The application protocol, once one is recognised. */
  @Nullable String application;

  Activity(Flow flow) {
    this.flow = flow;
  }

  FlowRecord record() {
    return new FlowRecord(flow, List.copyOf(findings.values()));
  }

  Row row(long now) {
    String process = flow.process();
    return new Row(
        flow.id(),
        application == null ? flow.proto() : flow.proto() + "/" + application,
        flow.endpoint(Side.CLIENT),
        flow.endpoint(Side.SERVER),
        process == null ? "" : Escapes.oneLine(process) + " " + flow.pid(),
        flow.state().word(),
        flow.ending() == null && !flow.state().over(),
        flow.bytes(Side.CLIENT) + flow.bytes(Side.SERVER),
        rates.perSecond(now),
        rates.history(now),
        List.copyOf(findings.values()));
  }
}
