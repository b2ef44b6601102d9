package dev.inspect.decoder.view.top;

import dev.inspect.capture.Summary;
import dev.inspect.capture.linux.HostSockets;
import dev.inspect.decoder.filter.Filter;
import dev.inspect.decoder.finding.Code;
import dev.inspect.decoder.finding.Finding;
import dev.inspect.decoder.finding.FindingListener;
import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.FlowTracker;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.flow.StreamListener;
import dev.inspect.decoder.keys.KeySource;
import dev.inspect.decoder.memory.Share;
import dev.inspect.decoder.message.ProtocolMap;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.packet.PacketSink;
import dev.inspect.decoder.protocol.Protocols;
import dev.inspect.decoder.view.FlowRouter;
import dev.inspect.decoder.view.Query;
import java.io.IOException;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The most recently active flows, closed ones too, with their rates, findings and last bytes. */
public final class Board implements PacketSink {
  /** A row with a full transcript, and the flow that it keeps from being freed. */
  private static final int ROW_COST = 12 << 10;

  private static final int MAX_ROWS = Share.BOARD.count(ROW_COST, 4096);

  /** How far into a direction its protocol is looked for. */
  private static final int RECOGNITION_BYTES = 4096;

  /** The least recently active first. */
  private final Map<Flow, Activity> rows = new LinkedHashMap<>(16, 0.75f, true);

  private final ProtocolMap protocols;
  private final Rates total = new Rates();
  private final FlowTracker tracker;
  private final @Nullable Filter where;
  private long packets;
  private long dropped;
  private boolean ended;

  public Board(Query query) throws IOException {
    this(query, null, null, null);
  }

  /** Only the flows of which {@code where} is true are in its snapshots. */
  public Board(
      Query query, @Nullable Filter where, @Nullable KeySource keys, @Nullable HostSockets host)
      throws IOException {
    this.where = where;
    protocols = Protocols.map(query.messages().assignments());
    FlowRouter router = new FlowRouter(query, keys);
    router.host(host);
    router.bytes(Bytes::new);
    router.findings(new Findings(), true);
    tracker = router.tracker();
  }

  public synchronized Snapshot snapshot() {
    long now = tracker.now();
    List<Row> shown =
        rows.values().stream()
            .filter(activity -> where == null || where.test(activity.record()))
            .map(activity -> activity.row(now))
            .toList();
    return new Snapshot(shown, packets, total.perSecond(now), ended);
  }

  /** The numbers of the flows of which an expression is true now. */
  public synchronized Set<Long> select(Filter filter) {
    return rows.values().stream()
        .filter(activity -> filter.test(activity.record()))
        .map(activity -> activity.flow.id())
        .collect(Collectors.toSet());
  }

  /** The end of a flow's dialogue; nothing if the flow has left the board. */
  public synchronized List<Line> stream(long id) {
    return rows.values().stream()
        .filter(activity -> activity.flow.id() == id)
        .flatMap(activity -> activity.transcript.lines().stream())
        .toList();
  }

  @Override
  public synchronized void packet(Packet packet) {
    packets++;
    tracker.packet(packet);
  }

  @Override
  public synchronized void tick(long now) {
    tracker.tick(now);
  }

  @Override
  public synchronized void flush() throws IOException {
    tracker.flush();
  }

  @Override
  public synchronized void finish() throws IOException {
    ended = true;
    tracker.finish();
  }

  @Override
  public synchronized void summarize(Summary summary) {
    tracker.summarize(summary);
    summary.count(dropped, "row(s) dropped from the screen");
  }

  private Activity activity(Flow flow) {
    Activity activity = rows.get(flow);
    if (activity == null) {
      if (rows.size() == MAX_ROWS) {
        Iterator<Activity> oldest = rows.values().iterator();
        oldest.next();
        oldest.remove();
        dropped++;
      }
      activity = new Activity(flow);
      rows.put(flow, activity);
    }
    return activity;
  }

  private final class Bytes implements StreamListener {
    private final Flow flow;

    Bytes(Flow flow) {
      this.flow = flow;
    }

    @Override
    public void data(Side from, long time, long offset, byte[] data, int at, int length) {
      Activity activity = count(length);
      activity.transcript.data(from, flow.tcp(), data, at, length);
      if (activity.application == null && offset < RECOGNITION_BYTES) {
        activity.application = protocols.name(flow, from, data, at, length);
      }
    }

    @Override
    public void gap(Side from, long time, long offset, long missing) {
      count(missing).transcript.gap(from, missing);
    }

    private Activity count(long bytes) {
      Activity activity = activity(flow);
      activity.rates.add(tracker.now(), bytes);
      total.add(tracker.now(), bytes);
      return activity;
    }
  }

  private final class Findings implements FindingListener {
    @Override
    public void opened(Flow flow) {
      var unused = activity(flow);
    }

    @Override
    public void found(Flow flow, Finding finding) {
      activity(flow).findings.put(finding.code(), finding);
    }

    @Override
    public void withdrawn(Flow flow, Code code) {
      if (rows.containsKey(flow)) {
        activity(flow).findings.remove(code);
      }
    }

    @Override
    public void closed(Flow flow, List<Finding> findings) {
      // The end of a forgotten flow must not push a busier one off the board.
      if (rows.containsKey(flow) || rows.size() < MAX_ROWS) {
        Map<Code, Finding> shown = activity(flow).findings;
        shown.clear();
        findings.forEach(finding -> shown.put(finding.code(), finding));
      }
    }
  }
}
