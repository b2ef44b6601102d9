package dev.inspect.capture.linux;

import dev.inspect.capture.Frame;
import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Who held which socket at one moment. It never changes, so any thread may read it. */
final class SocketTable {
  static final int MAX_SOCKETS = 200_000;

  /** How long a closed socket is remembered, for its last packets. */
  private static final long MEMORY_NANOS = 5_000_000_000L;

  private record Entry(long inode, List<Program> programs, long seen) {}

  /** When the scan began, in nanoseconds since 1970: a socket older than that is in the table. */
  final long time;

  private final Map<SocketId, Entry> sockets = new HashMap<>();
  private final Set<SocketId.End> addresses = new HashSet<>();

  SocketTable() {
    time = 0;
  }

  /** Scans. Descriptors are listed only if a socket is new, or if {@code thorough}. */
  SocketTable(SocketTable before, boolean thorough) throws IOException {

    time = Frame.now();
    Map<SocketId, Long> inodes = ProcFiles.sockets(MAX_SOCKETS);
    Set<Long> sought = new HashSet<>();
    inodes.forEach(
        (id, inode) -> {
          Entry old = before.sockets.get(id);
          if (thorough || old == null || old.inode != inode) {
            sought.add(inode);
          }
        });
    Map<Long, List<Program>> holders = sought.isEmpty() ? Map.of() : ProcFiles.holders(sought);
    inodes.forEach(
        (id, inode) -> {
          Entry old = before.sockets.get(id);
          List<Program> known = old != null && old.inode == inode ? old.programs : List.of();
          sockets.put(id, new Entry(inode, holders.getOrDefault(inode, known), time));
        });
    before.sockets.forEach(
        (id, old) -> {
          if (time - old.seen < MEMORY_NANOS && sockets.size() < MAX_SOCKETS) {
            sockets.putIfAbsent(id, old);
          }
        });
    for (Interface one : Interface.all()) {
      for (Interface.Assigned assigned : one.addresses()) {
        byte[] address = assigned.address().getAddress();
        addresses.add(SocketId.End.of(address, 0, address.length, 0));
      }
    }
  }

  boolean full() {
    return sockets.size() >= MAX_SOCKETS;
  }

  /**
   * Returns who holds the socket that the kernel would choose, or null if it is ours and unknown.
   * An accepted connection is also its listener's, so that a server's id covers its workers.
   */
  @Nullable List<Program> find(boolean tcp, SocketId.End local, SocketId.End remote) {
    Entry connected = sockets.get(new SocketId(tcp, local, remote));
    if (connected == null && !isOurs(tcp, local)) {
      return List.of();
    }
    Entry bound = connected == null || tcp ? bound(tcp, local) : null;
    if (connected == null) {
      return bound == null ? null : bound.programs;
    }
    if (bound == null || bound.programs.equals(connected.programs)) {
      return connected.programs;
    }
    return Stream.concat(connected.programs.stream(), bound.programs.stream()).toList();
  }

  private boolean isOurs(boolean tcp, SocketId.End end) {
    int first = end.isIpv4() ? (int) end.low() >>> 24 : -1;
    boolean group = !tcp && (first >= 224 || end.high() >>> 56 == 0xff);
    return first == 127 || group || addresses.contains(end.withoutPort());
  }

  private @Nullable Entry bound(boolean tcp, SocketId.End local) {
    for (SocketId.End end : List.of(local, local.wildcard(false), local.wildcard(true))) {
      Entry entry = sockets.get(new SocketId(tcp, end, SocketId.End.ANY));
      if (entry != null) {
        return entry;
      }
    }
    return null;
  }
}
