package dev.inspect.decoder.flow;

import static java.util.Objects.requireNonNull;

import dev.inspect.capture.Summary;
import dev.inspect.decoder.packet.CaptureClock;
import dev.inspect.decoder.packet.Endpoints;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.packet.PacketSink;
import dev.inspect.decoder.record.Sink;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Sorts packets into flows, and ends the flows when they close, fall silent or must make room. */
public final class FlowTracker implements PacketSink {
  /** Longer than the longest pause between a client's SYNs, which is 64 s on Linux. */
  private static final long OPENING_IDLE = 75_000_000_000L;

  /** How long a finished connection waits for packets that were in flight. */
  private static final long LINGER = 1_000_000_000;

  /** How long its ports are remembered after that, so that stragglers start no flow. */
  private static final long REMEMBER = 60_000_000_000L;

  private final FlowLimits limits;
  private final Function<Flow, FlowMonitor> monitors;
  private final TrackerState shared;
  private final FlowTable table = new FlowTable();
  private final NatTable nat = new NatTable();
  private final Timers timers;
  private final IncompleteDatagrams incomplete;
  private final HalfwayPackets halfway;
  private final CaptureClock clock = new CaptureClock();
  private final FlowKey key = new FlowKey();
  private final Segment segment = new Segment();
  private final IdleQueue remembered = new IdleQueue(REMEMBER);
  private final IdleQueue lingering = new IdleQueue(LINGER);
  private final IdleQueue opening;
  private final IdleQueue established;
  private final IdleQueue udp;
  private final IdleQueue[] queues;
  private final List<Sink> sinks = new ArrayList<>();

  private long flows;
  private long evicted;
  private long overflows;
  private long duplicates;

  /** Whether the lower end of its flow sent the packet in hand. */
  private boolean lower;

  /** A tracker of streams alone, with the default limits. */
  public FlowTracker(Function<Flow, StreamListener> listeners) {
    this(FlowLimits.DEFAULT, listeners, flow -> FlowMonitor.NONE);
  }

  /**
   * Makes a tracker.
   *
   * @param listeners called when a flow first has something for a listener
   * @param monitors called before a flow's first packet
   */
  public FlowTracker(
      FlowLimits limits,
      Function<Flow, StreamListener> listeners,
      Function<Flow, FlowMonitor> monitors) {
    this.limits = limits;
    this.monitors = monitors;
    shared = new TrackerState(listeners, this::wake);
    timers = shared.timers;
    incomplete = new IncompleteDatagrams(timers, this::fragmentsLost);
    halfway = new HalfwayPackets(table, timers, this::accept);
    opening = new IdleQueue(Math.min(OPENING_IDLE, limits.tcpIdle().toNanos()));
    established = new IdleQueue(limits.tcpIdle().toNanos());
    udp = new IdleQueue(limits.udpIdle().toNanos());
    queues = new IdleQueue[] {remembered, lingering, opening, udp, established};
  }

  /** Has a sink behind the listeners flushed, finished and summarized with this tracker. */
  public void attach(Sink sink) {
    sinks.add(sink);
  }

  /** The capture's time at the event being handled, which may be a timeout between packets. */
  public long time() {
    return clock.stampAt(timers.now);
  }

  @Override
  public void packet(Packet packet) {
    tick(packet.frame().time());
    // A datagram that was cut anew on its way proves a duplicate only when it is whole.
    if (packet.datagram() != 0 && !(packet.duplicate() && packet.kind() == Packet.Kind.FRAGMENT)) {
      incomplete.add(packet);
    }
    if (packet.duplicate()) {
      duplicates++;
    } else {
      halfway.add(packet);
    }
  }

  private void accept(Packet packet) {
    switch (packet.kind()) {
      case TCP -> segment(packet);
      case UDP -> datagram(packet);
      case ICMP -> icmp(packet);
      case FRAGMENT, OTHER -> {}
    }
  }

  /**
   * Returns the flow of a packet's endpoints, or its quote's. Sets {@link #key} and {@link #lower}.
   */
  private @Nullable Flow find(Packet packet, Endpoints ends) {
    lower = key.set(ends, packet.scope());
    Flow flow = table.find(key);
    if (flow == null && (flow = nat.find(packet, key, lower)) != null) {
      lower = requireNonNull(flow.translation).across(lower);
    }
    return flow;
  }

  private void count(Flow flow, Side from, Packet packet) {
    flow.count(from, packet);
    if (flow.packets(from.other()) == 0) {
      nat.unanswered(flow, lower, packet);
    }
  }

  private void datagram(Packet packet) {
    Flow flow = find(packet, packet.endpoints());
    if (flow == null) {
      flow = start(key, lower == Roles.sentByClient(packet));
    }
    Side from = flow.side(lower);
    long time = packet.frame().time();
    count(flow, from, packet);
    udp.touch(flow, timers.now);
    flow.datagram(from, time, packet.payloadData(), packet.payloadOffset(), packet.payloadLength());
    if (packet.payloadMissing() > 0) {
      flow.gap(from, time, packet.payloadMissing(), GapCause.CUT);
    }
    flow.monitor.datagram(from, packet, timers.now);
    arm(flow);
  }

  private void fragmentsLost(IncompleteDatagrams.Fragments lost) {
    Flow flow = lost.hasPorts ? table.find(lost.key) : udp.recent(lost.key);
    if (flow == null) {
      flow = start(lost.key, lost.lower == lost.sentByClient);
    }
    Side from = flow.side(lost.lower);
    flow.count(from, lost.count, lost.time, lost.lastPacket);
    udp.touch(flow, timers.now);
    flow.monitor.fragmentsLost(from, lost.firstPacket, lost.lastPacket, false);
    arm(flow);
  }

  private void segment(Packet packet) {
    segment.set(packet, timers.now);
    Flow flow = find(packet, packet.endpoints());
    if (flow != null) {
      segment.from = flow.side(lower);
      if (requireNonNull(flow.connection).isReplacedBy(segment)) {
        forget(flow, Ending.REUSED);
        flow = null;
        lower = key.set(packet.endpoints(), packet.scope());
      } else if (flow.ending() != null) {
        return;
      }
    }
    if (flow == null) {
      flow = start(key, lower == Roles.sentByClient(packet));
      segment.from = flow.side(lower);
    }
    TcpConnection connection = requireNonNull(flow.connection);
    count(flow, segment.from, packet);
    if (connection.accept(segment)) {
      flow.monitor.segment(segment);
    }
    if (shared.held > 0) {
      bound(connection);
    }
    requeue(flow);
  }

  private void bound(TcpConnection connection) {
    if (connection.held() > limits.flowBytes()) {
      overflows++;
      connection.giveUp(GapCause.BOUND);
    }
    while (shared.held > limits.totalBytes()) {
      overflows++;
      shared.holders.iterator().next().giveUp(GapCause.BOUND);
    }
  }

  private void requeue(Flow flow) {
    State state = flow.state();
    boolean waits = state == State.CLOSED && requireNonNull(flow.connection).hasHole();
    // Both FINs may have passed a hole, whose bytes are then still to be sent again.
    IdleQueue queue = waits || state == State.OPENING ? opening : established;
    (state.over() && !waits ? lingering : queue).touch(flow, timers.now);
    arm(flow);
  }

  private void arm(Flow flow) {
    long own = flow.connection == null ? FlowMonitor.NEVER : flow.connection.deadline();
    long watched = flow.monitor.deadline(timers.now);
    if (watched <= timers.now) {
      flow.monitor.wake(timers.now);
      watched = flow.monitor.deadline(timers.now);
    }
    timers.ringBy(flow, Math.min(own, watched));
  }

  private void icmp(Packet packet) {
    Packet quoted = packet.quoted();
    if (quoted == null) {
      return;
    }
    Endpoints ends = quoted.endpoints();
    boolean carried = ends.protocol() == Endpoints.TCP || ends.protocol() == Endpoints.UDP;
    if (!carried || ends.sourcePort() == Endpoints.NO_PORT) {
      return;
    }
    Flow flow = find(packet, ends);
    if (flow == null || flow.ending() != null) {
      return;
    }
    if (IcmpErrors.unreachable(packet)) {
      if (flow.connection != null) {
        flow.connection.unreachable();
        requeue(flow);
      }
      flow.monitor.unreachable(flow.side(lower), packet);
    } else if (IcmpErrors.tooBig(packet)) {
      flow.monitor.tooBig(flow.side(lower), packet);
    } else if (IcmpErrors.reassemblyTimedOut(packet)) {
      flow.monitor.fragmentsLost(flow.side(lower), packet.number(), packet.number(), true);
    }
    arm(flow);
  }

  private Flow start(FlowKey ends, boolean clientIsLower) {
    if (table.size() >= limits.flows()) {
      evict();
    }
    Flow flow = new Flow(++flows, ends.copy(), clientIsLower, shared);
    table.add(flow);
    flow.monitor = monitors.apply(flow);
    return flow;
  }

  /** Finished flows go first; then the commonest kind, so that a flood pushes out only itself. */
  private void evict() {
    IdleQueue queue = remembered.size() > 0 ? remembered : lingering;
    if (queue.size() == 0) {
      queue = opening.size() >= udp.size() ? opening : udp;
      queue = queue.size() >= established.size() ? queue : established;
      evicted++;
    }
    forget(requireNonNull(queue.oldest()), Ending.EVICTED);
  }

  /** Lets time pass, and handles every timeout on the way in its order. */
  @Override
  public void tick(long time) {
    long until = clock.advance(time);
    while (true) {
      IdleQueue first = remembered;
      for (IdleQueue queue : queues) {
        first = queue.deadline() < first.deadline() ? queue : first;
      }
      long due = Math.min(timers.deadline(), first.deadline());
      if (due > until) {
        break;
      }
      timers.now = Math.max(timers.now, due);
      if (due == timers.deadline()) {
        timers.ringFirst();
      } else {
        expire(first);
      }
    }
    timers.now = until;
  }

  private void wake(Flow flow) {
    if (flow.connection != null && flow.connection.deadline() <= timers.now) {
      flow.connection.wake(timers.now);
    }
    arm(flow);
  }

  private void expire(IdleQueue queue) {
    Flow flow = requireNonNull(queue.oldest());
    if (queue == lingering) {
      close(flow, Ending.FINISHED);
      remembered.touch(flow, timers.now);
    } else {
      forget(flow, Ending.IDLE);
    }
  }

  private void forget(Flow flow, Ending why) {
    IdleQueue.leave(flow);
    table.remove(flow);
    nat.forget(flow);
    close(flow, why);
  }

  private void close(Flow flow, Ending why) {
    if (flow.ending() == null) {
      timers.cancel(flow);
      flow.close(flow.state().over() ? Ending.FINISHED : why, timers.now);
    }
  }

  @Override
  public void flush() throws IOException {
    for (Sink sink : sinks) {
      sink.flush();
    }
  }

  @Override
  public void finish() throws IOException {
    halfway.releaseAll();
    incomplete.finish();
    List<Flow> open = new ArrayList<>();
    for (IdleQueue queue : queues) {
      for (Flow flow = queue.oldest(); flow != null; flow = flow.newer) {
        open.add(flow);
      }
    }
    // Comparator's own lambdas are serializable, so the class archive cannot hold them.
    open.sort((one, other) -> Long.compare(one.id(), other.id()));
    for (Flow flow : open) {
      forget(flow, Ending.STOPPED);
    }
    for (Sink sink : sinks) {
      sink.finish();
    }
  }

  /** The tracker's clock: the nanoseconds of capture so far. It never runs backwards. */
  public long now() {
    return timers.now;
  }

  /** How many flows there have been. */
  public long flows() {
    return flows;
  }

  @Override
  public void summarize(Summary summary) {
    summary.count(
        duplicates + halfway.dropped(), "packet(s) seen again on another interface, counted once");
    summary.count(evicted, "flow(s) evicted (raise --max-flows)");
    summary.count(overflows, "reassembly buffer(s) overflowed (raise --flow-buffer)");
    summary.count(shared.missing, "byte(s) missing from streams");
    summary.count(shared.outside, "byte(s) outside their stream");
    incomplete.summarize(summary);
    sinks.forEach(sink -> sink.summarize(summary));
  }
}
