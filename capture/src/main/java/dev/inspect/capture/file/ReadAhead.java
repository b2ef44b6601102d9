package dev.inspect.capture.file;

import dev.inspect.capture.CaptureException;
import dev.inspect.capture.FileErrors;
import dev.inspect.capture.FrameSource;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.PushbackInputStream;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Reads and decompresses a stream on a thread of its own, so that the parser uses the other core
 * and never blocks where it cannot be stopped. A regular file needs no thread for its first chunk,
 * and none at all once it is {@link #share}d.
 */
final class ReadAhead implements Closeable, Runnable {
  private static final int CHUNKS = 4;

  /** Java copies each read once more, from a buffer that at this size stays in the cache. */
  private static final int READ = 64 << 10;

  /** Bytes read, after room for the unfinished record of the chunk before. */
  static final class Chunk {
    final byte[] data;
    final int start;
    final int limit;
    int end;

    Chunk(int room, int size) {
      start = room;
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

  /** Held while the stream is read, so that chunks are queued in its order. */
  private final Object reading = new Object();

  private volatile @Nullable InputStream plain;
  private boolean begun;
  private boolean threaded;
  private boolean shared;
  private int allocated;
  private boolean ended;
  private boolean stopped;
  private @Nullable CaptureException failure;

  /**
   * Takes over {@code in}, and reads {@code limit} bytes at most. A {@code regular} one never keeps
   * a reader waiting for long.
   */
  ReadAhead(String name, InputStream in, long limit, boolean regular, int chunkSize) {
    this.name = name;
    raw = new Counted(in, limit);
    this.regular = regular;
    this.chunkSize = chunkSize;
  }

  /** Says that the stream starts inside a capture, where any bytes may look compressed. */
  void expectPlain() {
    plain = new PushbackInputStream(raw);
  }

  boolean compressed() {
    return plain != null && Compression.decompresses(plain);
  }

  /** Leaves the reading to those who call {@link #read}. Returns false if it is too late. */
  boolean share() {
    shared = regular && !threaded;
    return shared;
  }

  /**
   * A chunk for a thread that both reads and parses it. With its packets and their output it fits a
   * core's cache, and its room holds the longest packet that offloading makes.
   */
  Chunk smallChunk() {
    return new Chunk(chunkSize / 8, Math.max(1, chunkSize / 16));
  }

  /** Sees to it that a chunk is on its way. */
  private void supply() {
    if (shared) {
      if (starved()) {
        read(smallChunk());
      }
    } else if (regular && !begun) {
      begun = true;
      allocated++;
      read(new Chunk(chunkSize / 16, chunkSize));
    } else if (!threaded && starved()) {
      threaded = true;
      // A lambda that only large files need is not in the class archive, and is slow to make.
      Thread thread = new Thread(this, "read-ahead");
      thread.setDaemon(true);
      thread.start();
    }
  }

  private synchronized boolean starved() {
    return filled.isEmpty() && !ended && !stopped;
  }

  /** How many bytes were taken from the stream, before decompression. */
  long position() {
    return raw.count.get();
  }

  /** Returns the next chunk, or null at the end or once stopped. */
  @Nullable Chunk take(FrameSource.Idle idle) throws IOException {
    supply();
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
    if (!threaded) {
      end(null);
    }
  }

  @Override
  public void run() {
    try {
      Chunk chunk = emptyChunk();
      while (chunk != null && read(chunk)) {
        chunk = emptyChunk();
      }
      end(null);
    } catch (InterruptedIOException | OutOfMemoryError e) {
      end(e);
    }
  }

  /** Fills a chunk and queues it. Returns whether more may follow. */
  boolean read(Chunk chunk) {
    synchronized (reading) {
      try {
        if (!over()) {
          InputStream in = plain == null ? Compression.open(raw) : plain;
          plain = in;
          if (fill(chunk, in)) {
            return true;
          }
          end(null);
        }
      } catch (IOException | RuntimeException | LinkageError | OutOfMemoryError e) {
        // Decompressors fail in all these ways on damaged input, and the parser must hear of it.
        end(e);
      }
      return false;
    }
  }

  private synchronized boolean over() {
    return ended || stopped;
  }

  /** Closes the stream, and tells the parser why no more comes. The first call counts. */
  private void end(@Nullable Throwable problem) {
    Throwable cause = problem;
    synchronized (reading) {
      try {
        (plain == null ? raw : plain).close();
      } catch (IOException e) {
        cause = cause == null ? e : cause;
      }
    }
    synchronized (this) {
      if (!ended && cause != null) {
        failure =
            raw.failure != null
                ? FileErrors.reading(name, raw.failure)
                : Compression.explain(name, cause);
      }
      ended = true;
      notifyAll();
    }
  }

  private boolean fill(Chunk chunk, InputStream in) throws IOException {
    chunk.end = chunk.start;
    try {
      do {
        int count = in.read(chunk.data, chunk.end, Math.min(READ, chunk.limit - chunk.end));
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
      free.add(new Chunk(chunkSize / 16, chunkSize));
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
    private final long limit;
    final AtomicLong count = new AtomicLong();
    @Nullable IOException failure;

    Counted(InputStream in, long limit) {
      this.in = in;
      this.limit = limit;
    }

    @Override
    public int read() throws IOException {
      byte[] one = new byte[1];
      return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
    }

    @Override
    public int read(byte[] into, int at, int length) throws IOException {
      try {
        long left = limit - count.get();
        int read = left == 0 ? -1 : in.read(into, at, (int) Math.min(length, left));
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
