package dev.inspect.capture.linux;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Which socket carried the packets between two ends, and when, from the hooks' events. Packets are
 * read later than they pass, and by then the ends may be another socket's.
 */
final class SocketHistory implements Consumer<SocketEvent> {
  static final int MAX_ENTRIES = 32_768;

  /** A packet is stamped before it reaches its socket, by at most about this long. */
  static final long DELIVERY_NANOS = 2_000_000;

  /** And after it leaves its socket, but for the error in comparing two clocks. */
  private static final long CLOCK_NANOS = 20_000;

  /** How long after a close TCP may still send, and a datagram may still wait to go out. */
  private static final long TCP_LINGER_NANOS = 120_000_000_000L;

  private static final long UDP_LINGER_NANOS = 5_000_000_000L;
  private static final int MAX_USES = 16;
  private static final int MAX_RECENT = 4096;

  private static final class Socket {
    final long cookie;
    @Nullable Program creator;
    long opened;
    long closed = Long.MAX_VALUE;

    Socket(long cookie) {
      this.cookie = cookie;
    }

    boolean isOpenAt(long time) {
      return opened <= time + CLOCK_NANOS && time <= closed;
    }
  }

  /**
   * One socket's turn at two ends, with one caller. Until a connection is accepted, it has only its
   * listener.
   */
  private static final class Use {
    final long since;
    @Nullable Socket listener;
    @Nullable Socket socket;
    @Nullable Program caller;
    @Nullable Use earlier;

    Use(long since) {
      this.since = since;
    }
  }

  /** A connection is one socket's both ways; datagrams may go out by one and come in by another. */
  private record Key(SocketId id, boolean receiver) {}

  private final Map<Key, Use> uses = new LinkedHashMap<>(16, 0.75f, true);
  private final Map<Long, Socket> open = new LinkedHashMap<>(16, 0.75f, true);
  private final Map<Long, Socket> closed = new LinkedHashMap<>();
  private final Map<Program, Program> programs = new LinkedHashMap<>();
  private long forgotten;

  @Override
  public void accept(SocketEvent event) {
    Socket socket = socket(event.cookie());
    switch (event.kind()) {
      case SocketEvent.OPENED -> {
        socket.creator = shared(event.program());
        socket.opened = event.time();
      }
      case SocketEvent.CLOSED -> {
        socket.closed = event.time();
        open.remove(event.cookie());
        put(closed, event.cookie(), socket, MAX_RECENT);
      }
      default -> used(event, socket);
    }
  }

  private Socket socket(long cookie) {
    Socket socket = open.getOrDefault(cookie, closed.get(cookie));
    if (socket == null) {
      socket = new Socket(cookie);
      put(open, cookie, socket, MAX_ENTRIES);
    }
    return socket;
  }

  private void used(SocketEvent event, Socket socket) {
    boolean tcp = event.id().tcp();
    Key key = new Key(event.id(), !tcp && event.kind() == SocketEvent.RECEIVED);
    Use use = uses.get(key);
    if (use != null && use.socket == null && !event.listening() && socket.creator == null) {
      // The kernel made this one, for the listener's new connection.
      use.socket = socket;
    }
    if (use == null || !continues(use, event, socket)) {
      Use next = new Use(event.time());
      next.earlier = use;
      next.listener = use != null && socket.equals(use.socket) ? use.listener : null;
      trim(next);
      Use evicted = put(uses, key, next, MAX_ENTRIES);
      forgotten += evicted != null && event.time() - evicted.since < UDP_LINGER_NANOS ? 1 : 0;
      use = next;
    }
    if (event.listening()) {
      use.listener = socket;
    } else {
      use.socket = socket;
      use.caller = event.program() == null ? use.caller : shared(event.program());
    }
  }

  private static boolean continues(Use use, SocketEvent event, Socket socket) {
    if (event.listening()) {
      return use.socket == null && socket.equals(use.listener);
    }
    Program caller = event.program();
    return socket.equals(use.socket) && (caller == null || caller.equals(use.caller));
  }

  private static void trim(Use latest) {
    Use use = latest;
    for (int kept = 1; kept < MAX_USES && use.earlier != null; kept++) {
      use = use.earlier;
    }
    use.earlier = null;
  }

  /** One object for all of a program's sockets. */
  private @Nullable Program shared(@Nullable Program program) {
    if (program != null && !programs.containsKey(program)) {
      put(programs, program, program, MAX_RECENT);
    }
    return programs.get(program);
  }

  /** Adds an entry, and returns the one that had to make room. */
  private static <K, V> @Nullable V put(Map<K, V> map, K key, V value, int limit) {
    map.put(key, value);
    return map.size() > limit ? map.remove(map.keySet().iterator().next()) : null;
  }

  /**
   * Returns the programs at one end of a packet: none if its socket is known but not whose that is,
   * and null if no socket is known to have carried it.
   */
  @Nullable List<Program> find(long time, SocketId id, boolean sender, SocketTable table) {
    if (!id.tcp() && !sender) {
      return receivers(time, id, table);
    }
    Use use = at(time + (sender ? CLOCK_NANOS : DELIVERY_NANOS), id);
    long linger = id.tcp() ? TCP_LINGER_NANOS : UDP_LINGER_NANOS;
    Socket socket = use == null ? null : use.socket == null ? use.listener : use.socket;
    if (use == null || socket == null || time - linger > socket.closed) {
      return null;
    }
    List<Program> found = addPrograms(use, table, new ArrayList<>(2));
    // The worker that will answer on a connection is known if we are reading late enough.
    Use latest = id.tcp() ? at(Long.MAX_VALUE, id) : null;
    if (latest != null && latest.caller != null && socket.equals(latest.socket)) {
      found.add(latest.caller);
    }
    return found;
  }

  /** For a reply that reached no socket under these ends, as NAT changed them: whoever asked. */
  @Nullable List<Program> findAsker(long time, SocketId id, SocketTable table) {
    Use use = at(time, id);
    return use == null || use.socket == null || !use.socket.isOpenAt(time)
        ? null
        : addPrograms(use, table, new ArrayList<>(2));
  }

  /** The latest use that began by then, or else the first. */
  private @Nullable Use at(long time, SocketId id) {
    Use use = uses.get(new Key(id, false));
    while (use != null && use.since > time && use.earlier != null) {
      use = use.earlier;
    }
    return use;
  }

  /** One socket gets a datagram, unless it was sent to a group. */
  private @Nullable List<Program> receivers(long time, SocketId id, SocketTable table) {
    Use chosen = null;
    List<Program> group = null;
    for (Use use = uses.get(new Key(id, true)); use != null; use = use.earlier) {
      if (use.socket == null || !use.socket.isOpenAt(time)) {
        continue;
      }
      if (table.isGroup(id.local())) {
        group = addPrograms(use, table, group == null ? new ArrayList<>() : group);
      } else if (chosen == null || chosen.since > time + DELIVERY_NANOS) {
        chosen = use;
      }
    }
    return chosen == null ? group : addPrograms(chosen, table, new ArrayList<>(2));
  }

  private static List<Program> addPrograms(Use use, SocketTable table, List<Program> found) {
    if (use.caller != null) {
      found.add(use.caller);
    }
    addHolders(use.socket, table, found);
    addHolders(use.listener, table, found);
    return found;
  }

  /** A socket may have been handed on since it was made, so a scan that saw it knows better. */
  private static void addHolders(@Nullable Socket socket, SocketTable table, List<Program> found) {
    if (socket != null) {
      List<Program> holders = table.holders(socket.cookie);
      found.addAll(holders);
      if (holders.isEmpty() && socket.creator != null) {
        found.add(socket.creator);
      }
    }
  }

  /** Whether a socket that a scan saw is known to have been closed by then. */
  boolean wasClosed(long cookie, long time) {
    Socket socket = closed.get(cookie);
    return socket != null && socket.closed < time;
  }

  /** How many ends had to make room so soon that their packets may not have been read yet. */
  long forgotten() {
    return forgotten;
  }
}
