package dev.inspect.decoder.flow;

import static java.util.Objects.requireNonNull;

import dev.inspect.capture.InternetChecksum;
import dev.inspect.capture.Summary;
import dev.inspect.decoder.packet.Endpoints;
import dev.inspect.decoder.packet.Packet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;

/**
 * The UDP datagrams of which only some fragments have come. They follow each other within moments,
 * so one is taken for lost long before its receiver gives up.
 */
final class IncompleteDatagrams extends Timer {
  static final int MAX = 4096;

  private static final long PATIENCE = 1_000_000_000;

  /** The end of a capture may cut a datagram that is this near to it. */
  private static final long EDGE = 100_000_000;

  /** What has come of one datagram. Its ports are 0 unless the first fragment has. */
  static final class Fragments {
    final FlowKey key = new FlowKey();
    boolean lower;
    boolean sentByClient;
    long firstPacket;
    long lastPacket;
    long count;
    long time;
    private long began;
    boolean hasPorts;
  }

  private final Map<Long, Fragments> waiting = new LinkedHashMap<>();
  private final Timers timers;
  private final Consumer<Fragments> lost;
  private long untracked;

  /** The fragment that last completed a datagram. A second copy of it seems to start another. */
  private long completed;

  private long completedAt;

  IncompleteDatagrams(Timers timers, Consumer<Fragments> lost) {
    this.timers = timers;
    this.lost = lost;
  }

  /** Takes any packet that is, or was joined from, fragments. */
  void add(Packet packet) {
    if (packet.kind() != Packet.Kind.FRAGMENT) {
      waiting.remove(packet.datagram());
      completed = print(packet);
      completedAt = timers.now();
      return;
    }
    Fragments fragments = waiting.get(packet.datagram());
    if (fragments == null) {
      boolean copy =
          print(packet) == completed
              && timers.now() - completedAt < EDGE
              && packet.endpoints().sourcePort() == Endpoints.NO_PORT;
      if (copy || packet.endpoints().protocol() != Endpoints.UDP) {
        return;
      } else if (waiting.size() == MAX) {
        untracked++;
        return;
      }
      fragments = new Fragments();
      fragments.firstPacket = packet.number();
      fragments.time = packet.frame().time();
      fragments.began = timers.now();
      waiting.put(packet.datagram(), fragments);
      timers.ringBy(this, timers.now() + PATIENCE);
    }
    if (!fragments.hasPorts) {
      fragments.hasPorts = packet.endpoints().sourcePort() != Endpoints.NO_PORT;
      fragments.lower = fragments.key.set(packet.endpoints(), packet.scope());
      fragments.sentByClient = Roles.sentByClient(packet);
    }
    fragments.lastPacket = packet.number();
    fragments.count++;
  }

  private static long print(Packet packet) {
    Endpoints ends = packet.endpoints();
    return packet.frame().length() << 16
        | InternetChecksum.sum(ends.data(), ends.source(), ends.addressLength());
  }

  @Override
  protected void ring() {
    while (!waiting.isEmpty() && timers.now() - oldest().began >= PATIENCE) {
      giveUpOldest();
    }
    if (!waiting.isEmpty()) {
      timers.ringBy(this, oldest().began + PATIENCE);
    }
  }

  /** Ends the run. Only the latest datagram may just have been cut off by that. */
  void finish() {
    while (waiting.size() > 1 || (!waiting.isEmpty() && timers.now() - oldest().began >= EDGE)) {
      giveUpOldest();
    }
  }

  private Fragments oldest() {
    return waiting.values().iterator().next();
  }

  private void giveUpOldest() {
    Fragments fragments = requireNonNull(waiting.remove(waiting.keySet().iterator().next()));
    // A capture may start inside a datagram.
    if (fragments.hasPorts || fragments.began > 0) {
      lost.accept(fragments);
    }
  }

  void summarize(Summary summary) {
    summary.count(untracked, "fragment(s) not followed, among too many unfinished datagrams");
  }
}
