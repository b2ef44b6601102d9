package dev.inspect.decoder.keys;

import dev.inspect.capture.CaptureException;
import dev.inspect.capture.FileErrors;
import dev.inspect.capture.Summary;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Arrays;
import java.util.Objects;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import org.jspecify.annotations.Nullable;

/** A key log that may appear late, grow, be emptied or be replaced; or a pipe that gives one. */
final class KeyLogFile implements Closeable {
  private static final int CHUNK = 1 << 16;

  private final Path path;
  private final KeyLogParser parser;
  private final boolean followed;
  private final byte[] chunk = new byte[CHUNK];
  private @Nullable InputStream in;
  private @Nullable BlockingQueue<byte[]> piped;
  private @Nullable Object identity;
  private long position;
  private volatile @Nullable IOException failure;

  KeyLogFile(Path path, SecretTable table, boolean followed) {
    this.path = path;
    this.followed = followed;
    parser = new KeyLogParser(table);
  }

  void start() throws IOException {
    if (Files.isDirectory(path)) {
      throw new CaptureException(path + " is a folder: name the file that SSLKEYLOGFILE named");
    }
    try {
      if (followed && Files.exists(path) && !Files.isRegularFile(path)) {
        startPipe();
      } else if (!followed
          || !Files.notExists(path)
          || !Files.isDirectory(path.toAbsolutePath().resolveSibling(""))) {
        reopenIfChanged();
        read();
      }
    } catch (IOException e) {
      throw FileErrors.reading(path, e);
    }
    if (parser.sawPrivateKey() && parser.secrets() == 0) {
      throw new CaptureException(
          path
              + " is a private key, not a key log: run the client or the server with SSLKEYLOGFILE=FILE");
    }
  }

  /** Opening a pipe waits for its writer, and so does reading it. */
  private void startPipe() {
    BlockingQueue<byte[]> queue = new ArrayBlockingQueue<>(256);
    piped = queue;
    Thread thread = new Thread(() -> pump(queue), "key-log");
    thread.setDaemon(true);
    thread.start();
  }

  private void pump(BlockingQueue<byte[]> queue) {
    byte[] piece = new byte[4096];
    try (InputStream pipe = Files.newInputStream(path)) {
      for (int count; (count = pipe.read(piece)) > 0; ) {
        queue.put(Arrays.copyOf(piece, count));
      }
    } catch (IOException e) {
      failure = e;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** Reads what has been added. A failure is kept for the summary, as the file may yet appear. */
  void refresh() {
    if (piped != null) {
      for (byte[] piece; (piece = piped.poll()) != null; ) {
        parser.feed(piece, piece.length);
        parser.pause();
      }
      return;
    }
    try {
      // What is open is read first, as its name may be gone, or closed to us since root was given
      // up.
      read();
      reopenIfChanged();
      read();
    } catch (IOException e) {
      failure = e;
    }
  }

  private void reopenIfChanged() throws IOException {
    BasicFileAttributes now = Files.readAttributes(path, BasicFileAttributes.class);
    if (in == null || now.size() < position || !Objects.equals(now.fileKey(), identity)) {
      InputStream fresh = Files.newInputStream(path);
      close();
      in = fresh;
      identity = now.fileKey();
      position = 0;
      parser.reset();
    }
  }

  private void read() throws IOException {
    long before = position;
    for (int count; in != null && (count = in.read(chunk)) > 0; position += count) {
      parser.feed(chunk, count);
    }
    if (position > before) {
      parser.pause();
    }
  }

  void summarize(Summary summary) {
    IOException problem = failure;
    if (parser.secrets() == 0) {
      summary.always(
          0,
          problem == null || in != null
              ? "keys in " + path
              : "keys: " + FileErrors.reading(path, problem).getMessage());
    }
  }

  @Override
  public void close() throws IOException {
    if (in != null) {
      in.close();
    }
  }
}
