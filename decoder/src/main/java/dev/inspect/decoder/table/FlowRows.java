package dev.inspect.decoder.table;

import dev.inspect.capture.Frame;
import dev.inspect.decoder.finding.Finding;
import dev.inspect.decoder.finding.Verdicts;
import dev.inspect.decoder.flow.CommunityId;
import dev.inspect.decoder.flow.Ending;
import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.output.Fields;
import dev.inspect.decoder.output.Key;
import dev.inspect.decoder.output.Printer;
import dev.inspect.decoder.output.Report;
import dev.inspect.decoder.output.Text;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Prints a {@code flow} record for each flow that is gone. */
public final class FlowRows implements Verdicts {
  private static final Key DURATION = Key.of("duration");
  private static final Key PACKETS_SENT = Key.of("packets_sent");
  private static final Key PACKETS_RECEIVED = Key.of("packets_received");
  private static final Key BYTES_SENT = Key.of("bytes_sent");
  private static final Key BYTES_RECEIVED = Key.of("bytes_received");
  private static final Key BYTES_MISSING = Key.of("bytes_missing");
  private static final Key RTT = Key.of("rtt");
  private static final Key STATE = Key.of("state");
  private static final Key CLOSED_BY = Key.of("closed_by");
  private static final Key ENDED = Key.of("ended");
  private static final Key COMMUNITY_ID = Key.of("community_id");
  private static final Key FINDINGS = Key.of("findings");

  private final Printer printer;
  private final boolean problemsOnly;
  private final Table table = new Table();

  /** Made on first use, as loading the digest takes longer than a small file does. */
  private @Nullable CommunityId ids;

  public FlowRows(Printer printer, boolean problemsOnly) {
    this.printer = printer;
    this.problemsOnly = problemsOnly;
  }

  @Override
  public void closed(Flow flow, List<Finding> findings) {
    if (!problemsOnly || !findings.isEmpty()) {
      printer.print(new Row(flow, findings));
    }
  }

  private final class Row implements Report {
    private final Flow flow;
    private final List<Finding> findings;

    Row(Flow flow, List<Finding> findings) {
      this.flow = flow;
      this.findings = findings;
    }

    @Override
    public void describe(Fields out) {
      out.word(Key.TYPE, "flow");
      out.time(Key.TIME, flow.firstTime());
      flow.describe(out, Side.CLIENT);
      if (flow.firstTime() != Frame.NO_TIME) {
        out.seconds(DURATION, flow.duration());
      }
      out.number(PACKETS_SENT, flow.packets(Side.CLIENT));
      out.number(PACKETS_RECEIVED, flow.packets(Side.SERVER));
      out.number(BYTES_SENT, flow.bytes(Side.CLIENT));
      out.number(BYTES_RECEIVED, flow.bytes(Side.SERVER));
      if (flow.rtt() >= 0) {
        out.seconds(RTT, flow.rtt());
      }
      out.word(STATE, flow.state().word());
      Side closer = flow.closedBy();
      if (closer != null) {
        out.word(CLOSED_BY, closer.word());
      }
      describeDetail(out);
      out.beginList(FINDINGS);
      for (Finding finding : findings) {
        out.beginObject(Key.ITEM);
        finding.describe(out);
        out.endObject();
      }
      out.endList();
    }

    /** What the table has no column for. */
    private void describeDetail(Fields out) {
      if (flow.missing() > 0) {
        out.number(BYTES_MISSING, flow.missing());
      }
      Ending ending = flow.ending();
      if (ending != null) {
        out.word(ENDED, ending.word());
      }
      if (ids == null) {
        ids = new CommunityId();
      }
      out.word(COMMUNITY_ID, ids.of(flow));
    }

    @Override
    public void print(Text out) {
      table.row(flow, !findings.isEmpty(), out);
      if (out.options().verbose()) {
        describeDetail(out.branch(0, "flow"));
        out.endLine();
      }
      for (Finding finding : findings) {
        finding.print(out.ascii("    "));
      }
    }
  }
}
