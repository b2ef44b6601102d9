package dev.inspect.capture.linux;

import dev.inspect.capture.Frame;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The TCP listeners and UDP sockets of this host over the last while, from repeated looks. Packets
 * are read later than they pass, so questions are about the past. Times are nanoseconds since 1970.
 */
final class BoundSockets {
  static final int MAX_SOCKETS = 32_768;

  /** How long a closed socket is remembered. */
  private static final long MEMORY_NANOS = 10_000_000_000L;

  private static final int MAX_RISES = 128;

  /** So many datagrams found no room between two looks. */
  private record Rise(long from, long to, long count) {}

  /** One socket through time. */
  static final class Entry {
    KernelSocket socket;

    /** The look before the first that saw it: it is newer than that. */
    final long absent;

    final long firstSeen;
    long lastSeen;

    /** A listener as it last was with a full queue. */
    @Nullable KernelSocket full;

    long fullAt;
    private @Nullable Deque<Rise> rises;

    Entry(KernelSocket socket, long absent, long time) {
      this.socket = socket;
      this.absent = absent;
      firstSeen = time;
    }

    /** How many datagrams had no room in the stretches between looks that touch this span. */
    long overflow(long from, long to) {
      return rises == null
          ? 0
          : rises.stream().filter(r -> r.to >= from && r.from <= to).mapToLong(Rise::count).sum();
    }

    /** The end of the last such stretch that began by then. */
    long counted(long to) {
      return rises == null
          ? 0
          : rises.stream().filter(r -> r.from <= to).mapToLong(Rise::to).max().orElse(0);
    }

    private void add(Rise rise) {
      rises = rises == null ? new ArrayDeque<>() : rises;
      if (rises.size() == MAX_RISES) {
        Rise first = rises.removeFirst();
        Rise second = rises.removeFirst();
        rises.addFirst(new Rise(first.from, second.to, first.count + second.count));
      }
      rises.addLast(rise);
    }
  }

  private record Port(boolean tcp, int number) {}

  /** When the latest look began. */
  volatile long time;

  /** When a socket was last found to have had no room. */
  volatile long latestRise;

  /** Whether a look has found more sockets than fit. */
  boolean overflowed;

  private final Map<Long, Entry> byInode = new HashMap<>();
  private final Map<Port, List<Entry>> byPort = new HashMap<>();

  /** Of the host's count of datagrams that had no room, how many are accounted for. */
  private long explained = ProcFiles.receiveBufferErrors();

  /** Looks again, and returns the sockets that have been in trouble since the last look. */
  List<KernelSocket> look(long now) {
    List<KernelSocket> sockets = SockDiag.list(SockDiag.Request.LISTENERS, MAX_SOCKETS);
    sockets.addAll(SockDiag.list(SockDiag.Request.UDP, MAX_SOCKETS - sockets.size()));
    overflowed |= sockets.size() == MAX_SOCKETS;
    List<KernelSocket> troubled = new ArrayList<>();
    long errors = -1;
    for (KernelSocket socket : sockets) {
      Entry entry = byInode.get(socket.inode());
      // What a socket dropped before our first look is not news.
      long known = entry != null ? entry.socket.drops() : time == 0 ? socket.drops() : 0;
      entry = entry != null ? entry : new Entry(socket, time, now);
      byInode.put(socket.inode(), entry);
      entry.socket = socket;
      entry.lastSeen = now;
      if (socket.id().tcp()) {
        // Linux takes one connection more than the backlog.
        if (socket.limit() >= 0 && socket.queued() > socket.limit()) {
          entry.full = socket;
          entry.fullAt = now;
          troubled.add(socket);
        }
      } else if (socket.drops() > known) {
        // A socket's count also has bad checksums and what a filter refused; the host's has not.
        errors = errors < 0 ? ProcFiles.receiveBufferErrors() : errors;
        long count = Math.min(socket.drops() - known, errors - explained);
        if (count > 0) {
          explained += count;
          latestRise = Frame.now();
          entry.add(new Rise(time, latestRise, count));
          troubled.add(socket);
        }
      }
    }
    time = now;
    index();
    return troubled;
  }

  private void index() {
    long horizon = byInode.size() > MAX_SOCKETS ? time : time - MEMORY_NANOS;
    byInode.values().removeIf(entry -> entry.lastSeen < horizon);
    byPort.clear();
    for (Entry entry : byInode.values()) {
      SocketId id = entry.socket.id();
      byPort
          .computeIfAbsent(new Port(id.tcp(), id.local().port()), p -> new ArrayList<>(1))
          .add(entry);
    }
  }

  /** The sockets on a port that may have been open at some time in a span. */
  List<Entry> on(boolean tcp, int port, long from, long to) {
    return byPort.getOrDefault(new Port(tcp, port), List.of()).stream()
        .filter(entry -> entry.absent < to && entry.lastSeen >= Math.min(from, time))
        .toList();
  }

  /** Of these, the ones among which the kernel chooses for a packet; for a group, all that fit. */
  static List<Entry> receivers(List<Entry> entries, SocketId id, boolean group) {
    List<Entry> found = new ArrayList<>();
    for (SocketId.End remote : List.of(id.remote(), SocketId.End.ANY)) {
      for (SocketId.End local : id.local().bindings()) {
        SocketId wanted = new SocketId(id.tcp(), local, remote);
        entries.stream()
            .filter(entry -> entry.socket.id().equals(wanted) && entry.socket.takes(id.local()))
            .forEach(found::add);
        if (!found.isEmpty() && !group) {
          return found;
        }
      }
    }
    return found;
  }
}
