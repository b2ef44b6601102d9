package dev.inspect.spark;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSInputStream;
import org.apache.hadoop.fs.RawLocalFileSystem;

/**
 * Local files under the scheme {@code remote}, which only Hadoop can open. It can be made to fail.
 */
public final class RemoteFileSystem extends RawLocalFileSystem {
  static final AtomicInteger OPEN = new AtomicInteger();
  static final AtomicInteger MOST_OPEN = new AtomicInteger();
  static final AtomicLong BYTES = new AtomicLong();

  /** How many reads are yet to fail, of those that start beyond a file's first bytes. */
  static final AtomicInteger FAILURES = new AtomicInteger();

  static String of(Path file) {
    return "remote://store" + file;
  }

  @Override
  public URI getUri() {
    return URI.create("remote://store/");
  }

  @Override
  public FSDataInputStream open(org.apache.hadoop.fs.Path path, int buffer) throws IOException {
    FSDataInputStream in = super.open(path, buffer);
    MOST_OPEN.accumulateAndGet(OPEN.incrementAndGet(), Math::max);
    return new FSDataInputStream(
        new FSInputStream() {
          private boolean closed;

          @Override
          public int read(byte[] into, int at, int length) throws IOException {
            if (in.getPos() > 100 && FAILURES.getAndUpdate(left -> Math.max(0, left - 1)) > 0) {
              throw new IOException("connection reset");
            }
            int count = in.read(into, at, Math.min(length, 50_000));
            BYTES.addAndGet(Math.max(0, count));
            return count;
          }

          @Override
          public int read() throws IOException {
            return in.read();
          }

          @Override
          public void seek(long position) throws IOException {
            in.seek(position);
          }

          @Override
          public long getPos() throws IOException {
            return in.getPos();
          }

          @Override
          public boolean seekToNewSource(long position) {
            return false;
          }

          @Override
          public synchronized void close() throws IOException {
            OPEN.addAndGet(closed ? 0 : -1);
            closed = true;
            in.close();
          }
        });
  }
}
