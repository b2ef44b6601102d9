package dev.inspect.capture.file;

import dev.inspect.capture.CaptureException;
import dev.inspect.capture.FileErrors;
import dev.inspect.capture.FrameSource;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Reads and decompresses a stream on a thread of its own, so that the parser uses the other core
 * and never blocks where it cannot be stopped.
 */
final class ReadAhead implements Closeable {
  private static final int CHUNKS = 4;

  /** Bytes read, after room for the unfinished record of the chunk before. */
  static final class Chunk {
    final byte[] data;
    final int start;
    final int limit;
    int end;

    Chunk(int size) {
      start = size / 16;
      limit = start + size;
      // Readers take a word at a time. With slack they never need their slow way, or a recompile.
      data = new byte[limit + 2 * Long.BYTES];
    }
  }

  private final String name;
  private final Counted raw;
  private final boolean regular;
  private final int chunkSize;
  private final Deque<Chunk> filled = new ArrayDeque<>();
  private final Deque<Chunk> free = new ArrayDeque<>();
  private int allocated;
  private boolean ended;
  private boolean stopped;
  private @Nullable CaptureException failure;

  /** Takes over {@code in}. A {@code regular} one never keeps a reader waiting for long. */
  ReadAhead(String name, InputStream in, boolean regular, int chunkSize) {
    this.name = name;
    raw = new Counted(in);
    this.regular = regular;
    this.chunkSize = chunkSize;
  }

  void start() {
    Thread thread = new Thread(this::run, "read-ahead");
    thread.setDaemon(true);
    thread.start();
  }

  /** How many bytes were taken from the stream, before decompression. */
  long position() {
    return raw.count.get();
  }

  /** Returns the next chunk, or null at the end or once stopped. */
  @Nullable Chunk take(FrameSource.Idle idle) throws IOException {
    for (int wait = regular ? FrameSource.IDLE_MILLIS : 0; ; wait = FrameSource.IDLE_MILLIS) {
      synchronized (this) {
        if (wait > 0 && filled.isEmpty() && !ended && !stopped) {
          pause(wait);
        }
        if (stopped || !filled.isEmpty()) {
          return stopped ? null : filled.poll();
        }
        if (failure != null) {
          throw failure;
        }
        if (ended) {
          return null;
        }
      }
      idle.run();
    }
  }

  synchronized void release(Chunk chunk) {
    free.add(chunk);
    notifyAll();
  }

  synchronized boolean stopped() {
    return stopped;
  }

  synchronized void stop() {
    stopped = true;
    notifyAll();
  }

  @Override
  public void close() throws IOException {
    stop();
    raw.close();
  }

  private void run() {
    CaptureException problem = null;
    try (InputStream in = Compression.open(raw)) {
      Chunk chunk = emptyChunk();
      while (chunk != null && fill(chunk, in)) {
        chunk = emptyChunk();
      }
    } catch (IOException | RuntimeException | LinkageError | OutOfMemoryError e) {
      // Decompressors fail in all these ways on damaged input, and the parser must hear of it.
      problem =
          raw.failure != null
              ? FileErrors.reading(name, raw.failure)
              : Compression.explain(name, e);
    }
    synchronized (this) {
      failure = problem;
      ended = true;
      notifyAll();
    }
  }

  private boolean fill(Chunk chunk, InputStream in) throws IOException {
    chunk.end = chunk.start;
    try {
      do {
        int count = in.read(chunk.data, chunk.end, chunk.limit - chunk.end);
        if (count < 0) {
          return false;
        }
        chunk.end += count;
      } while (regular && chunk.end < chunk.limit);
      return true;
    } finally {
      synchronized (this) {
        filled.add(chunk);
        notifyAll();
      }
    }
  }

  private synchronized @Nullable Chunk emptyChunk() throws InterruptedIOException {
    if (free.isEmpty() && allocated < CHUNKS) {
      allocated++;
      free.add(new Chunk(chunkSize));
    }
    while (free.isEmpty() && !stopped) {
      pause(0);
    }
    return stopped ? null : free.poll();
  }

  @SuppressWarnings("WaitNotInLoop") // Both callers loop.
  private synchronized void pause(int millis) throws InterruptedIOException {
    try {
      wait(millis);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    }
  }

  /** Counts bytes, and remembers a failure that was the system's and not a decompressor's. */
  private static final class Counted extends InputStream {
    private final InputStream in;
    final AtomicLong count = new AtomicLong();
    @Nullable IOException failure;

    Counted(InputStream in) {
      this.in = in;
    }

    @Override
    public int read() throws IOException {
      byte[] one = new byte[1];
      return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
    }

    @Override
    public int read(byte[] into, int at, int length) throws IOException {
      try {
        int read = in.read(into, at, length);
        count.addAndGet(Math.max(read, 0));
        return read;
      } catch (IOException e) {
        failure = e;
        throw e;
      }
    }

    @Override
    public void close() throws IOException {
      in.close();
    }
  }
}
