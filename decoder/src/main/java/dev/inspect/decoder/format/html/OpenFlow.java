package dev.inspect.decoder.format.html;

import dev.inspect.decoder.call.CallRecord;
import dev.inspect.decoder.call.Outcome;
import dev.inspect.decoder.finding.Finding;
import dev.inspect.decoder.finding.FlowRecord;
import dev.inspect.decoder.flow.DataRecord;
import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.GapRecord;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.message.MessageRecord;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.record.Searchable;
import dev.inspect.decoder.view.View;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A flow that goes on. Until the filter has picked it, what it would add to the page waits here.
 */
final class OpenFlow extends LadderRecorder {
  private static final int TRAFFIC_COST = 56;

  /** Packets in one span of the timeline. */
  private static final class Traffic {
    long time;
    long packets;
    long sent;
    long received;
  }

  private final HtmlReport report;
  private final ReportFilter filter;
  private List<Traffic> traffic = List.of();
  private List<ListedCall> waiting = List.of();
  private long waitingCost;
  private long unkept;
  private boolean holds;
  private boolean found;
  private boolean begun;
  private String protocol = "";
  private long calls;
  private long failed;
  private long slowest = -1;

  OpenFlow(HtmlReport report, Flow flow) {
    super(flow);
    this.report = report;
    filter = report.filter;
    found = !filter.searches();
  }

  private boolean picked() {
    if (!begun) {
      begun = true;
      holds |= filter.holdsOfOpen(flow);
    }
    return holds && found && !filter.problems;
  }

  long cost() {
    return ladder.cost() + (long) TRAFFIC_COST * traffic.size();
  }

  @Override
  void add(Step step, @Nullable Packet packet) {
    long before = cost();
    ladder.add(step, report.detail());
    if (packet != null) {
      holds = holds || filter.holds(packet);
      long length = packet.frame().length();
      count(
          step.time, step.from == Side.CLIENT ? length : 0, step.from == Side.CLIENT ? 0 : length);
    }
    report.charge(cost() - before);
  }

  private void count(long time, long sent, long received) {
    if (picked()) {
      report.overview.traffic(time, 1, sent, received);
      return;
    }
    Timeline timeline = report.overview.timeline;
    int size = traffic.size();
    if (size == 0
        || (timeline.index(traffic.get(size - 1).time) != timeline.index(time)
            && !report.isFull())) {
      traffic = size == 0 ? new ArrayList<>(1) : traffic;
      traffic.add(new Traffic());
      traffic.get(size).time = time;
    }
    Traffic last = traffic.get(traffic.size() - 1);
    last.packets++;
    last.sent += sent;
    last.received += received;
  }

  void message(MessageRecord record) {
    Message message = record.content().message();
    look(record);
    if (protocol.isEmpty() && !flow.tcp() && message.protocol().equals("tls")) {
      protocol = "quic";
    } else if (protocol.isEmpty()
        || (isEncryption(protocol) && !message.protocol().equals("tls"))) {
      protocol = message.protocol();
    }
    addMessage(
        record.from(),
        record.time(),
        Excerpt.of(record.masked(report.masking).content(), report.detail()));
  }

  private static boolean isEncryption(String protocol) {
    return protocol.equals("tls") || protocol.equals("quic");
  }

  void data(DataRecord record) {
    look(record);
    protocol = record.decrypted() && isEncryption(protocol) ? "data in " + protocol : protocol;
    if (record.length() > 0) {
      addMessage(record.from(), record.time(), Excerpt.of(record, report.detail()));
    }
  }

  void gap(GapRecord record) {
    holds = holds || filter.holds(View.MESSAGES, record);
    add(
        new Step(Step.Kind.GAP, record.from(), record.time(), flow.lastPacket(), record.missing()),
        null);
  }

  private void look(Searchable record) {
    holds = holds || filter.holds(View.MESSAGES, record);
    found = found || filter.finds(record);
  }

  private void addMessage(Side from, long time, Excerpt excerpt) {
    Step step = new Step(Step.Kind.MESSAGE, from, time, flow.lastPacket(), excerpt.length);
    step.excerpt = excerpt;
    add(step, null);
  }

  void call(CallRecord record) {
    protocol =
        record.protocol().equals("tls") && !protocol.isEmpty() ? protocol : record.protocol();
    if (!filter.wants(record)) {
      return;
    }
    found = true;
    holds = holds || filter.isAboutCalls() || filter.holdsOfOpen(flow);
    ListedCall call = new ListedCall(record);
    calls++;
    failed += call.outcome == Outcome.OK ? 0 : 1;
    slowest = Math.max(slowest, call.timings.total());
    if (picked()) {
      report.listing.fill(call, record.masked(report.masking));
      report.add(call);
    } else if (holds || !filter.decidesEarly()) {
      hold(call, record);
    }
  }

  private void hold(ListedCall call, CallRecord record) {
    Detail detail = report.waitingDetail();
    if (detail == Detail.NOTHING) {
      unkept++;
      return;
    }
    call.fill(record.masked(report.masking), detail);
    waiting = waiting.isEmpty() ? new ArrayList<>(1) : waiting;
    waiting.add(call);
    waitingCost += call.cost();
    report.waitingCost += call.cost();
  }

  /** Gives the flow to the page, if it is picked. */
  void close(List<Finding> findings) {
    report.waitingCost -= waitingCost;
    FlowRecord record = new FlowRecord(flow, findings);
    boolean wanted = holds || filter.holdsOfOpen(flow) || filter.holds(View.FLOWS, record);
    if (!wanted || !found || (filter.problems && findings.isEmpty())) {
      return;
    }
    traffic.forEach(
        span -> report.overview.traffic(span.time, span.packets, span.sent, span.received));
    waiting.forEach(report::add);
    report.unkeptCalls += unkept;
    if (findings.isEmpty()) {
      report.overview.encrypted += isEncryption(protocol) ? 1 : 0;
    } else {
      ladder.cite(findings);
    }
    long repeat = report.overview.flow(flow, findings, ladder);
    report.listing.offer(new ListedFlow(record, ladder, protocol, calls, failed, slowest, repeat));
  }
}
