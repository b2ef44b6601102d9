package dev.inspect.decoder.format.html;

import static java.util.Objects.requireNonNull;

import dev.inspect.capture.Summary;
import dev.inspect.decoder.call.CallRecord;
import dev.inspect.decoder.finding.Finding;
import dev.inspect.decoder.flow.DataRecord;
import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.FlowMonitor;
import dev.inspect.decoder.flow.GapRecord;
import dev.inspect.decoder.memory.Share;
import dev.inspect.decoder.message.MessageRecord;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.Masking;
import dev.inspect.decoder.record.RecordSink;
import dev.inspect.decoder.record.TypedRecord;
import dev.inspect.decoder.text.Buffer;
import dev.inspect.decoder.view.FlowObserver;
import java.io.IOException;
import java.io.OutputStream;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Gathers a run, in bounded memory, and writes it as one page. */
public final class HtmlReport implements FlowObserver {
  /** The most of a page that is data. The scripts and styles add about 0.1 MB. */
  private static final int MAX_DATA = 8_000_000;

  /**
   * What the page says of its run.
   *
   * @param source a name for where the packets came from
   * @param seen how many packets it gave, selected or not
   * @param version that of this program
   * @param counts what the run discarded or could not read
   * @param failure why the run ended early, if it did
   */
  public record Run(
      String source, long seen, String version, Summary counts, @Nullable String failure) {}

  final ReportFilter filter;
  final Masking masking;
  final Overview overview = new Overview();
  final Listing listing = new Listing(Share.BOARD.bytes() / 2);

  /** The packets that were selected, in a flow that is picked or not. */
  long packets;

  /** What the calls hold that wait for their flows to be picked. */
  long waitingCost;

  /** The calls of picked flows for which there was no room to wait. */
  long unkeptCalls;

  private final long ladderBudget = Share.BOARD.bytes() / 8 * 3;
  private final long waitingBudget = Share.BOARD.bytes() / 8;
  private final Map<Flow, OpenFlow> open = new HashMap<>();
  private long ladderCost;
  private int pressure;

  /** How many flows have gone since the pressure last changed. */
  private int gone;

  private boolean squeezed;
  private boolean written;

  public HtmlReport(ReportFilter filter, Masking masking) {
    this.filter = filter;
    this.masking = masking;
  }

  @Override
  public void packet(Packet packet) {
    packets++;
    overview.timeline.cover(packet.frame().time());
    filter.observe(packet);
  }

  @Override
  public FlowMonitor monitor(Flow flow) {
    OpenFlow opened = new OpenFlow(this, flow);
    open.put(flow, opened);
    return opened;
  }

  @Override
  public RecordSink records() {
    return new RecordSink() {
      @Override
      public void accept(TypedRecord record) {
        route(record);
      }

      @Override
      public boolean reads(Field field) {
        return CallRecord.holdsMessage(field) || filter.reads(field);
      }

      @Override
      public boolean readsWholeCalls() {
        return true;
      }
    };
  }

  /** A QUIC connection that has moved may outlive its first flow, and so its ladder. */
  private void route(TypedRecord record) {
    if (record instanceof CallRecord call) {
      OpenFlow flow = open.get(call.flow());
      if (flow != null) {
        flow.call(call);
      } else if (filter.wants(call)
          && !filter.problems
          && (filter.isAboutCalls() || filter.holdsOfOpen(call.flow()))) {
        ListedCall late = new ListedCall(call);
        listing.fill(late, call.masked(masking));
        add(late);
      }
    } else if (record instanceof MessageRecord message && open.containsKey(message.flow())) {
      open.get(message.flow()).message(message);
    } else if (record instanceof DataRecord data && open.containsKey(data.flow())) {
      open.get(data.flow()).data(data);
    } else if (record instanceof GapRecord gap && open.containsKey(gap.flow())) {
      open.get(gap.flow()).gap(gap);
    }
  }

  @Override
  public void closed(Flow flow, List<Finding> findings) {
    OpenFlow ended = requireNonNull(open.remove(flow));
    ladderCost -= ended.cost();
    ended.close(findings);
    // What a level costs is known only once the open flows have been replaced.
    if (pressure > 0 && ++gone > open.size() && ladderCost < ladderBudget / 4) {
      pressure--;
      gone = 0;
    }
  }

  void add(ListedCall call) {
    overview.call(call);
    listing.offer(call);
  }

  /** How much an open flow keeps. */
  Detail detail() {
    return Detail.at(pressure);
  }

  Detail waitingDetail() {
    return waitingCost < waitingBudget / 2
        ? Detail.GOOD
        : waitingCost < waitingBudget ? Detail.SUMMARIES : Detail.NOTHING;
  }

  /** Whether open flows have given up all that they can. */
  boolean isFull() {
    return detail() == Detail.NOTHING;
  }

  /** Counts what an open flow has taken, and frees a quarter of the budget when that is spent. */
  void charge(long bytes) {
    ladderCost += bytes;
    if (ladderCost <= ladderBudget) {
      return;
    }
    while (ladderCost > ladderBudget / 4 * 3 && !isFull()) {
      pressure++;
      gone = 0;
      squeezed = true;
      ladderCost = 0;
      for (OpenFlow flow : open.values()) {
        flow.ladder.trim(detail());
        ladderCost += flow.cost();
      }
    }
  }

  /** Whether memory or the page's size has cost any detail. */
  boolean squeezed() {
    return squeezed || listing.squeezed();
  }

  /** Writes the page, once the run has finished. */
  public void write(Run run, OutputStream out) throws IOException {
    Buffer data = new Buffer(1 << 16);
    listing.trim();
    while (!new PageData(this, data).write(run, MAX_DATA)) {
      data.clear();
      listing.squeeze();
    }
    written = true;
    Page.write(data, out);
  }

  /** The page says these in its own words, so they are counted only once it is written. */
  @Override
  public void summarize(Summary summary) {
    if (written) {
      summary.count(overview.flows - listing.flows.size(), "flow(s) counted but not listed");
      summary.count(overview.calls - listing.callCount(), "call(s) counted but not listed");
      summary.count(unkeptCalls, "call(s) left out while the filter was undecided");
    }
  }
}
