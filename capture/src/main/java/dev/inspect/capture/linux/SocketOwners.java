package dev.inspect.capture.linux;

import dev.inspect.capture.Summary;
import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/**
 * Tells which local programs hold a socket. A thread of its own reads /proc, and is the only one to
 * keep any privilege. Asking costs a look in a hash table; only for a socket that may be newer than
 * the table does it wait, briefly, for the next scan.
 */
public final class SocketOwners implements Closeable {
  private static final long REFRESH_NANOS = 1_000_000_000;

  /**
   * Far longer than a scan takes. Packets wait in the kernel meanwhile, and one scan serves them
   * all.
   */
  private static final long PATIENCE_NANOS = 1_000_000_000;

  private final CountDownLatch prepared = new CountDownLatch(1);
  private final CountDownLatch started = new CountDownLatch(1);
  private final CompletableFuture<Boolean> scanned = new CompletableFuture<>();
  private volatile SocketTable table = new SocketTable();
  private boolean wanted;
  private boolean closed;
  private boolean overflowed;

  /** Packets up to this time were waited for once, in vain or not. */
  private long waitedUntil;

  /** Call this while still root, and {@link #start} after giving that up. */
  public SocketOwners() throws IOException {
    Thread thread = new Thread(this::run, "socket-owners");
    thread.setDaemon(true);
    thread.start();
    try {
      prepared.await();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    }
  }

  /** Narrows the thread's privilege, and waits for the first scan. */
  public void start() {
    started.countDown();
    scanned.join();
  }

  private void run() {
    try {
      try {
        Privileges.keepOnThread();
      } finally {
        prepared.countDown();
      }
      started.await();
      Privileges.narrowThread();
      for (long thoroughAt = System.nanoTime(); ; ) {
        boolean thorough = System.nanoTime() - thoroughAt >= 0;
        thoroughAt = thorough ? System.nanoTime() + REFRESH_NANOS : thoroughAt;
        SocketTable next = new SocketTable(table, thorough);
        if (!publish(next)) {
          return;
        }
      }
    } catch (IOException | InterruptedException | RuntimeException | LinkageError e) {
      scanned.completeExceptionally(e);
    }
  }

  /** Shows a table, and waits until the next is due. Returns false once closed. */
  private synchronized boolean publish(SocketTable next) throws InterruptedException {
    table = next;
    overflowed |= next.full();
    scanned.complete(true);
    notifyAll();
    long due = System.nanoTime() + REFRESH_NANOS;
    while (!wanted && !closed && due - System.nanoTime() > 0) {
      TimeUnit.NANOSECONDS.timedWait(this, due - System.nanoTime());
    }
    wanted = false;
    return !closed;
  }

  /**
   * Returns the programs at one end of a packet, if that end is on this host.
   *
   * @param time the packet's, in nanoseconds since 1970
   * @param addresses holds this end's address at {@code at} and the other's at {@code otherAt}
   */
  public List<Program> find(
      long time,
      boolean tcp,
      byte[] addresses,
      int length,
      int at,
      int port,
      int otherAt,
      int otherPort) {
    SocketId.End local = SocketId.End.of(addresses, at, length, port);
    SocketId.End remote = SocketId.End.of(addresses, otherAt, length, otherPort);
    List<Program> found = table.find(tcp, local, remote);
    if (found == null && time > table.time && time > waitedUntil) {
      awaitScanAfter(time);
      found = table.find(tcp, local, remote);
    }
    return found == null ? List.of() : found;
  }

  private synchronized void awaitScanAfter(long time) {
    wanted = true;
    notifyAll();
    long due = System.nanoTime() + PATIENCE_NANOS;
    try {
      while (table.time < time && due - System.nanoTime() > 0) {
        TimeUnit.NANOSECONDS.timedWait(this, due - System.nanoTime());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    // Where scans are slow, waiting for each would lose packets: go on with the table we have.
    waitedUntil = table.time < time ? time + 10 * PATIENCE_NANOS : time;
  }

  public synchronized void summarize(Summary summary) {
    summary.count(overflowed ? SocketTable.MAX_SOCKETS : 0, "sockets named, the most that fit");
  }

  @Override
  public synchronized void close() {
    closed = true;
    started.countDown();
    notifyAll();
  }
}
