package dev.inspect.capture.linux;

import dev.inspect.capture.Frame;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/** Who held which socket at one moment. It never changes, so any thread may read it. */
final class SocketTable {
  static final int MAX_SOCKETS = 200_000;

  /** How long a closed socket is remembered, for its last packets. */
  private static final long MEMORY_NANOS = 5_000_000_000L;

  private static final long OPEN = Long.MAX_VALUE;

  /** How an answer was reached. */
  enum Basis {
    /** By both ends, or the address is not this host's. */
    EXACT,
    /** By the port, on which a newer socket may since have taken the packet. */
    PORT,
    /** Several programs have that port, and a scan cannot tell whose the packet was. */
    SHARED,
    /** The address is ours, and no socket fits. */
    NONE
  }

  record Match(Basis basis, List<Program> programs) {}

  /** {@code gone} is the time of the first scan that missed it. */
  private record Entry(KernelSocket socket, List<Program> programs, long gone) {}

  private static final Match ELSEWHERE = new Match(Basis.EXACT, List.of());

  /** When the scan began, in nanoseconds since 1970: a socket older than that is in the table. */
  final long time;

  /** How long it took. */
  final long nanos;

  private final Map<SocketId, List<Entry>> byEnds = new HashMap<>();
  private final Map<Long, Entry> byInode = new HashMap<>();
  private final Map<Long, Entry> byCookie = new HashMap<>();
  private final HostAddresses addresses;

  SocketTable() {
    time = 0;
    nanos = 0;
    addresses = new HostAddresses(List.of());
  }

  /** Scans. Descriptors are listed only if a socket is new, or if {@code thorough}. */
  SocketTable(SocketTable before, boolean thorough) throws IOException {
    time = Frame.now();
    List<KernelSocket> sockets = SockDiag.list(SockDiag.Request.UDP, MAX_SOCKETS);
    sockets.addAll(SockDiag.list(SockDiag.Request.TCP, MAX_SOCKETS - sockets.size()));
    sockets.removeIf(socket -> socket.inode() == 0);
    Set<Long> sought = new HashSet<>();
    for (KernelSocket socket : sockets) {
      if (thorough || !before.byInode.containsKey(socket.inode())) {
        sought.add(socket.inode());
      }
    }
    Map<Long, List<Program>> holders = sought.isEmpty() ? Map.of() : ProcFiles.holders(sought);
    for (KernelSocket socket : sockets) {
      Entry old = before.byInode.get(socket.inode());
      List<Program> known = old == null ? List.of() : old.programs;
      add(new Entry(socket, holders.getOrDefault(socket.inode(), known), OPEN));
    }
    for (Entry old : before.byInode.values()) {
      if (time - MEMORY_NANOS < old.gone && !full() && !byInode.containsKey(old.socket.inode())) {
        add(new Entry(old.socket, old.programs, Math.min(old.gone, time)));
      }
    }
    addresses = new HostAddresses(Interface.all());
    nanos = Frame.now() - time;
  }

  private void add(Entry entry) {
    byEnds.computeIfAbsent(entry.socket.id(), unused -> new ArrayList<>(1)).add(entry);
    byInode.put(entry.socket.inode(), entry);
    byCookie.put(entry.socket.cookie(), entry);
  }

  boolean full() {
    return byInode.size() >= MAX_SOCKETS;
  }

  List<Program> holders(long cookie) {
    Entry entry = byCookie.get(cookie);
    return entry == null ? List.of() : entry.programs;
  }

  boolean isGroup(SocketId.End end) {
    return addresses.isGroup(end);
  }

  /** Whether a packet to this end could reach a socket here. */
  boolean isOurs(SocketId id) {
    return addresses.isOwn(id.local()) || (!id.tcp() && isGroup(id.local()));
  }

  /**
   * Returns who holds the socket that the kernel would choose for a packet of that time. An
   * accepted connection is also its listener's, so that a server's id covers its workers.
   *
   * @param closed tells, by its cookie, a socket that is known to have been closed before that
   */
  Match find(long time, SocketId id, LongPredicate closed) {
    Entry connected = connected(time, id);
    if (connected == null && !isOurs(id)) {
      return ELSEWHERE;
    }
    List<Entry> bound = connected == null || id.tcp() ? bound(time, id, closed) : List.of();
    List<Program> programs = new ArrayList<>(connected == null ? List.of() : connected.programs);
    boolean shared = !isGroup(id.local()) && isShared(bound);
    for (Entry entry : bound) {
      if (!shared || (connected != null && accepted(entry, connected))) {
        programs.addAll(entry.programs);
      }
    }
    if (shared && connected == null) {
      programs.addAll(commonName(bound));
    }
    Basis byPort = shared ? Basis.SHARED : bound.isEmpty() ? Basis.NONE : Basis.PORT;
    return new Match(connected == null ? byPort : Basis.EXACT, programs);
  }

  private @Nullable Entry connected(long time, SocketId id) {
    Entry best = null;
    for (Entry entry : byEnds.getOrDefault(id, List.of())) {
      // Of those that had these ends in turn, the first that was still open; or else the last.
      if (best == null
          || (best.gone <= time ? entry.gone > best.gone : isBetween(entry, time, best))) {
        best = entry;
      }
    }
    return best;
  }

  private static boolean isBetween(Entry entry, long time, Entry later) {
    return time < entry.gone && entry.gone < later.gone;
  }

  /** The sockets that are bound most narrowly to this end; for a group, all that are. */
  private List<Entry> bound(long time, SocketId id, LongPredicate closed) {
    SocketId.End local = id.local();
    List<Entry> found = new ArrayList<>();
    for (SocketId.End end : local.bindings()) {
      for (Entry entry :
          byEnds.getOrDefault(new SocketId(id.tcp(), end, SocketId.End.ANY), List.of())) {
        if (time < entry.gone && entry.socket.takes(local) && !closed.test(entry.socket.cookie())) {
          found.add(entry);
        }
      }
      if (!found.isEmpty() && !isGroup(local)) {
        break;
      }
    }
    return found;
  }

  /** Whether they have different holders. A server that holds all its workers' sockets is one. */
  private static boolean isShared(List<Entry> sockets) {
    for (Entry entry : sockets) {
      if (!entry.equals(sockets.get(0))
          && Collections.disjoint(entry.programs, sockets.get(0).programs)) {
        return true;
      }
    }
    return false;
  }

  /** Copies of one program can still be named, though without an id. */
  private static List<Program> commonName(List<Entry> sockets) {
    Set<Program> names = new HashSet<>();
    for (Entry entry : sockets) {
      if (entry.programs.isEmpty()) {
        return List.of();
      }
      entry.programs.forEach(
          one -> names.add(new Program(0, one.name(), one.command(), List.of())));
    }
    return names.size() == 1 ? List.copyOf(names) : List.of();
  }

  private static boolean accepted(Entry listener, Entry connection) {
    return listener.programs.stream()
        .anyMatch(
            server -> connection.programs.stream().anyMatch(one -> one.isWithin(server.pid())));
  }
}
