package dev.inspect.capture.linux;

import dev.inspect.capture.Frame;
import dev.inspect.capture.Summary;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Answers questions about the sockets of the network namespace in which it was made, for flows that
 * are in trouble. It keeps no privilege. A thread looks at listeners and UDP sockets ten times a
 * second; all else is asked on demand, within a budget of time. Times are nanoseconds since 1970.
 */
public final class HostSockets implements Closeable {
  /** How often listeners and UDP sockets are looked at, unless that would take too long. */
  public static final long LOOK_NANOS = 100_000_000;

  private static final long ADDRESSES_NANOS = 1_000_000_000;
  private static final int MAX_ANSWERS = 16;

  /** How a socket on a port stands to a packet that was refused there. */
  public enum Relation {
    /** It was open before the packet and after it, and should have got it. */
    MATCHES,
    /** The same, but it may have been opened just after the packet. */
    MATCHES_NOW,
    /** It has the right address, but is connected to someone else. */
    OTHER_PEER,
    /** It takes anyone's packets, at another address or IP version. */
    OTHER_ADDRESS
  }

  public record OnPort(Relation relation, HostSocket socket) {}

  /**
   * A socket that had no room.
   *
   * @param dropped how many datagrams had no room, from all senders
   * @param until when they had been counted
   * @param rivals how many other sockets share the port, and may have got the packets in question
   */
  public record Overflow(HostSocket socket, long dropped, long until, int rivals) {}

  private final BoundSockets bound = new BoundSockets();
  private final TimeBudget budget = new TimeBudget();
  private final HolderCache holders = new HolderCache(budget);
  private final @Nullable SocketOwners owners;
  private volatile HostAddresses addresses = new HostAddresses(Interface.all());
  private volatile boolean closed;

  /**
   * Call this while still root, to learn who holds the sockets that are open now. Later, only our
   * own user's programs can be named, unless there are {@code owners}.
   */
  public HostSockets(@Nullable SocketOwners owners) throws IOException {
    this.owners = owners;
    bound.look(Frame.now());
    if (Libc.geteuid() == 0) {
      holders.refresh(SockDiag.list(SockDiag.Request.LISTENERS, HolderCache.MAX_SOCKETS / 2));
      holders.refresh(SockDiag.list(SockDiag.Request.UDP, HolderCache.MAX_SOCKETS / 2));
    }
    Thread thread = new Thread(this::watch, "host-sockets");
    thread.setDaemon(true);
    thread.start();
  }

  private void watch() {
    long addressesAt = System.nanoTime();
    for (long took = 0; !closed; ) {
      LockSupport.parkNanos(Math.max(LOOK_NANOS, TimeBudget.SHARE * took));
      long start = System.nanoTime();
      List<KernelSocket> troubled = look();
      if (start - addressesAt > ADDRESSES_NANOS) {
        addressesAt = start;
        try {
          addresses = new HostAddresses(Interface.all());
        } catch (IOException expected) {
          // The last list stands.
        }
      }
      took = System.nanoTime() - start;
      // By the time that a flow asks, the program may have ended.
      synchronized (this) {
        holders.refresh(troubled);
      }
    }
  }

  private synchronized List<KernelSocket> look() {
    return bound.look(Frame.now());
  }

  /** Whether an address is this host's own. It costs a look in a hash table, and never waits. */
  public boolean isOwn(InetSocketAddress end) {
    return addresses.isOwn(SocketId.End.of(end));
  }

  /** Whether a datagram to this address could reach a socket here. It is as cheap. */
  public boolean receivesAt(InetSocketAddress end) {
    return isOwn(end) || addresses.isGroup(SocketId.End.of(end));
  }

  /** The sockets on the port at which a packet was refused, the most telling first. */
  public synchronized List<OnPort> onPort(
      boolean tcp, InetSocketAddress local, InetSocketAddress remote, long time) {
    SocketId id = id(tcp, local, remote);
    catchUp(time);
    List<OnPort> found = new ArrayList<>();
    for (BoundSockets.Entry entry : bound.on(tcp, local.getPort(), time, time)) {
      Relation relation = relation(entry, id, time);
      if (relation != null && found.size() < MAX_ANSWERS) {
        found.add(new OnPort(relation, describe(entry.socket)));
      }
    }
    found.sort(
        Comparator.comparing(OnPort::relation).thenComparing(on -> on.socket.local().toString()));
    return found;
  }

  private static @Nullable Relation relation(BoundSockets.Entry entry, SocketId id, long time) {
    SocketId.End peer = entry.socket.id().remote();
    boolean anyone = peer.port() == 0;
    if (!entry.socket.takes(id.local())) {
      return anyone ? Relation.OTHER_ADDRESS : null;
    }
    if (!anyone && !peer.equals(id.remote())) {
      return Relation.OTHER_PEER;
    }
    return entry.firstSeen <= time ? Relation.MATCHES : Relation.MATCHES_NOW;
  }

  /** The listener for these ends as it was with a full queue, if it has been so since a time. */
  public synchronized @Nullable HostSocket fullListener(
      InetSocketAddress local, InetSocketAddress remote, long since, long until) {
    catchUp(until);
    List<BoundSockets.Entry> all = bound.on(true, local.getPort(), since, until);
    for (BoundSockets.Entry entry : BoundSockets.receivers(all, id(true, local, remote), false)) {
      if (entry.full != null && entry.fullAt >= since) {
        return describe(entry.full);
      }
    }
    return null;
  }

  /**
   * The socket that datagrams between these ends reached in a span of time, if it had no room for
   * some. To have the count up to the span's end, first {@link #catchUp}.
   */
  public synchronized @Nullable Overflow overflow(
      InetSocketAddress local, InetSocketAddress remote, long from, long to) {
    SocketId id = id(false, local, remote);
    boolean group = addresses.isGroup(id.local());
    List<BoundSockets.Entry> receivers =
        BoundSockets.receivers(bound.on(false, local.getPort(), from, to), id, group);
    BoundSockets.Entry worst =
        receivers.stream().max(Comparator.comparingLong(e -> e.overflow(from, to))).orElse(null);
    if (worst == null || worst.overflow(from, to) == 0) {
      return null;
    }
    long rivals =
        receivers.stream()
            .filter(e -> !group && e.firstSeen <= worst.lastSeen && worst.firstSeen <= e.lastSeen)
            .count();
    return new Overflow(
        describe(worst.socket),
        worst.overflow(from, to),
        worst.counted(to),
        (int) Math.max(0, rivals - 1));
  }

  /** When the latest look began. It never waits. */
  public long lookedAt() {
    return bound.time;
  }

  /** Whether any socket has had no room since then. It never waits. */
  public boolean overflowedSince(long time) {
    return bound.latestRise >= time;
  }

  /** Looks now, if the last look is older than this and the budget allows. */
  public synchronized void catchUp(long time) {
    if (bound.time <= time) {
      budget.spend(this::look);
    }
  }

  /** This host's end of a TCP connection, if it still has one and the budget allows. */
  public synchronized @Nullable HostSocket connection(
      InetSocketAddress local, InetSocketAddress remote) {
    SockDiag.Request request = SockDiag.Request.connections(local.getPort(), remote.getPort());
    List<KernelSocket> sockets =
        budget.spend(() -> SockDiag.list(request, BoundSockets.MAX_SOCKETS));
    SocketId id = id(true, local, remote);
    return sockets == null
        ? null
        : sockets.stream()
            .filter(s -> s.id().equals(id))
            .findAny()
            .map(this::describe)
            .orElse(null);
  }

  private static SocketId id(boolean tcp, InetSocketAddress local, InetSocketAddress remote) {
    return new SocketId(tcp, SocketId.End.of(local), SocketId.End.of(remote));
  }

  private HostSocket describe(KernelSocket socket) {
    List<Program> programs = holders.of(socket);
    if (programs.isEmpty() && owners != null) {
      programs = owners.holders(socket.cookie());
    }
    return HostSocket.of(socket, programs.stream().distinct().toList());
  }

  public synchronized void summarize(Summary summary) {
    summary.count(budget.skipped(), "question(s) to the host skipped for lack of time");
    summary.count(
        bound.overflowed ? BoundSockets.MAX_SOCKETS : 0, "sockets watched, the most that fit");
  }

  @Override
  public void close() {
    closed = true;
  }
}
