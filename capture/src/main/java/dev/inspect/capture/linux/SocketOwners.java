package dev.inspect.capture.linux;

import dev.inspect.capture.Frame;
import dev.inspect.capture.Summary;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Tells which local programs a packet belongs to. Hooks in the kernel say which socket carried it
 * and who made that socket; scans say who holds the sockets that are older, or were handed on. If
 * hooks are refused, scans must do alone, and they miss short-lived sockets.
 *
 * <p>Asking costs a few looks in hash tables, and waits only for a socket that may be too new.
 */
public final class SocketOwners implements Closeable {
  /** Events must be read even while no packet comes, as filters hide most of their traffic. */
  private static final long DRAIN_NANOS = 50_000_000;

  /** A match by port alone needs a table this new, unless scans take a twentieth of that. */
  private static final long FRESH_NANOS = 50_000_000;

  private final SocketScanner scanner = new SocketScanner();

  /** It is also the lock for itself and for the hooks. */
  private final SocketHistory history = new SocketHistory();

  private final @Nullable SocketHooks hooks;
  private final List<String> gaps = new ArrayList<>();
  private volatile boolean closed;
  private long shared;

  /** Call this while still root, and {@link #start} after giving that up. */
  public SocketOwners() throws IOException {
    hooks = attach();
    if (!Privileges.mayReadAllProcesses()) {
      gaps.add("other users' programs may go unnamed: use sudo, or give CAP_SYS_PTRACE");
    }
  }

  private @Nullable SocketHooks attach() {
    try {
      SocketHooks attached = new SocketHooks();
      if (ProcFiles.hasNeighbourOutsideCgroup()) {
        gaps.add(
            "programs outside this container's cgroup are found by scanning, which can miss"
                + " short-lived sockets");
      }
      return attached;
    } catch (IOException e) {
      gaps.add(
          "no socket hooks ("
              + e.getMessage()
              + "), so programs are found by scanning, which can miss short-lived sockets");
      return null;
    }
  }

  /** Narrows the scanning thread's privilege, and waits for the first scan. */
  public void start() {
    if (hooks != null) {
      Thread thread = new Thread(this::drainUntilClosed, "socket-events");
      thread.setDaemon(true);
      thread.start();
    }
    scanner.start();
  }

  /** One line on what may go unnamed and why, if anything may. */
  public Optional<String> warning() {
    return gaps.isEmpty() ? Optional.empty() : Optional.of(String.join("; ", gaps));
  }

  private void drainUntilClosed() {
    while (!closed) {
      LockSupport.parkNanos(DRAIN_NANOS);
      drain();
    }
  }

  private void drain() {
    synchronized (history) {
      if (hooks != null) {
        hooks.drain(history);
      }
    }
  }

  /**
   * Returns the programs at one end of a packet, if that end is on this host: first the one that
   * sent, then those that hold the socket, then those that hold its listener. One may come twice.
   *
   * @param time the packet's, in nanoseconds since 1970
   * @param sender whether this end is the packet's source
   * @param addresses holds this end's address at {@code at} and the other's at {@code otherAt}
   */
  public List<Program> find(
      long time,
      boolean tcp,
      boolean sender,
      byte[] addresses,
      int length,
      int at,
      int port,
      int otherAt,
      int otherPort) {
    SocketId id =
        new SocketId(
            tcp,
            SocketId.End.of(addresses, at, length, port),
            SocketId.End.of(addresses, otherAt, length, otherPort));
    List<Program> found = hooks == null ? null : hooked(time, id, sender);
    if (found != null) {
      boolean again = found.isEmpty() && !isFresh(time) && scanner.awaitScanAfter(time);
      List<Program> later = again ? hooked(time, id, sender) : null;
      return later == null ? found : later;
    }
    SocketTable.Match match = scanned(time, id);
    boolean doubtful =
        switch (match.basis()) {
          case EXACT -> false;
          case PORT -> !isFresh(time);
          case SHARED -> tcp || !isFresh(time);
          case NONE -> true;
        };
    if (doubtful && scanner.awaitScanAfter(time)) {
      found = hooks == null ? null : hooked(time, id, sender);
      match = scanned(time, id);
    }
    if (found != null) {
      return found;
    }
    shared += match.basis() == SocketTable.Basis.SHARED && match.programs().isEmpty() ? 1 : 0;
    return match.programs();
  }

  private boolean isFresh(long time) {
    SocketTable table = scanner.table();
    return time - table.time < Math.max(FRESH_NANOS, 20 * table.nanos);
  }

  private @Nullable List<Program> hooked(long time, SocketId id, boolean sender) {
    SocketTable table = scanner.table();
    List<Program> found = recorded(time, id, sender, table);
    if (found != null || sender || !table.isOurs(id)) {
      return found;
    }
    // We may have read the packet before its socket got it.
    long early = time + SocketHistory.DELIVERY_NANOS - Frame.now();
    LockSupport.parkNanos(Math.min(early, SocketHistory.DELIVERY_NANOS));
    synchronized (history) {
      found = recorded(time, id, false, table);
      return found == null ? history.findAsker(time, id, table) : found;
    }
  }

  private @Nullable List<Program> recorded(
      long time, SocketId id, boolean sender, SocketTable table) {
    synchronized (history) {
      drain();
      return history.find(time, id, sender, table);
    }
  }

  private SocketTable.Match scanned(long time, SocketId id) {
    synchronized (history) {
      return scanner.table().find(time, id, cookie -> history.wasClosed(cookie, time));
    }
  }

  /** Who held a socket at the last scan. */
  List<Program> holders(long cookie) {
    return cookie == 0 ? List.of() : scanner.table().holders(cookie);
  }

  public void summarize(Summary summary) {
    summary.count(
        scanner.overflowed() ? SocketTable.MAX_SOCKETS : 0, "sockets named, the most that fit");
    summary.count(shared, "packet(s) unnamed as programs share a port");
    synchronized (history) {
      summary.count(
          history.forgotten() + (hooks == null ? 0 : hooks.lost()), "socket event(s) lost");
    }
  }

  @Override
  public void close() {
    closed = true;
    scanner.close();
    synchronized (history) {
      if (hooks != null) {
        hooks.close();
      }
    }
  }
}
