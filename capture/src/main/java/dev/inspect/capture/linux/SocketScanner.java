package dev.inspect.capture.linux;

import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/**
 * Keeps a {@link SocketTable} fresh: once a second, and on demand. Its thread reads /proc, and is
 * the only one to keep any privilege.
 */
final class SocketScanner implements Closeable {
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
  private volatile boolean overflowed;
  private boolean wanted;
  private boolean closed;

  /** Packets up to this time were waited for once, in vain or not. */
  private long waitedUntil;

  /** Call this while still root, and {@link #start} after giving that up. */
  SocketScanner() throws IOException {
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
  void start() {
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
    if (next.full()) {
      overflowed = true;
    }
    scanned.complete(true);
    notifyAll();
    long due = System.nanoTime() + REFRESH_NANOS;
    while (!wanted && !closed && due - System.nanoTime() > 0) {
      TimeUnit.NANOSECONDS.timedWait(this, due - System.nanoTime());
    }
    wanted = false;
    return !closed;
  }

  SocketTable table() {
    return table;
  }

  boolean overflowed() {
    return overflowed;
  }

  /** Waits, briefly, for a table that is newer than a packet. Returns false if it need not. */
  synchronized boolean awaitScanAfter(long time) {
    if (time <= table.time || time <= waitedUntil) {
      return false;
    }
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
    return true;
  }

  @Override
  public synchronized void close() {
    closed = true;
    started.countDown();
    notifyAll();
  }
}
