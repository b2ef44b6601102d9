package dev.inspect.spark;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.apache.spark.TaskContext;
import org.apache.spark.TaskKilledException;
import org.apache.spark.sql.catalyst.InternalRow;
import org.jspecify.annotations.Nullable;

/** Rows on their way from the thread that decodes to the task's own, a batch at a time. */
final class RowQueue {
  private static final int BATCH_BYTES = 256 << 10;
  private static final int BATCHES = 4;

  /** Spark may kill a task without an interrupt, so a waiting one looks up this often. */
  private static final int WAIT_MILLIS = 100;

  private final Deque<List<InternalRow>> ready = new ArrayDeque<>();
  private List<InternalRow> batch = new ArrayList<>();
  private long bytes;
  private boolean ended;
  private @Nullable Throwable failure;
  private volatile boolean closed;

  /** Takes a row of about so many bytes. It waits while the task is behind. */
  void add(InternalRow row, long size) {
    batch.add(row);
    bytes += size;
    if (bytes >= BATCH_BYTES) {
      flush();
    }
  }

  synchronized void flush() {
    try {
      while (ready.size() >= BATCHES && !closed) {
        wait();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("decoding was interrupted", e);
    }
    if (!batch.isEmpty() && !closed) {
      ready.add(batch);
      notifyAll();
    }
    batch = new ArrayList<>(batch.size());
    bytes = 0;
  }

  /** Says that no more rows will come, and why if that is a failure. */
  synchronized void end(@Nullable Throwable problem) {
    ready.add(batch);
    failure = problem;
    ended = true;
    notifyAll();
  }

  /** Returns the next rows, or null at the end. A failure is thrown after the rows before it. */
  synchronized @Nullable List<InternalRow> take(@Nullable TaskContext task) throws IOException {
    try {
      while (ready.isEmpty() && !ended) {
        if (task != null && task.isInterrupted()) {
          throw new TaskKilledException();
        }
        wait(WAIT_MILLIS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new TaskKilledException();
    }
    if (!ready.isEmpty() || failure == null) {
      notifyAll();
      return ready.poll();
    }
    if (failure instanceof Error error) {
      throw error;
    }
    throw failure instanceof IOException io ? io : new IOException(failure);
  }

  /** Whether the task wants no more rows. */
  boolean closed() {
    return closed;
  }

  synchronized void close() {
    closed = true;
    ready.clear();
    notifyAll();
  }
}
