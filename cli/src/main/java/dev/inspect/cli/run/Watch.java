package dev.inspect.cli.run;

import dev.inspect.capture.FrameSource;
import dev.inspect.capture.file.CaptureFile;
import dev.inspect.capture.linux.Poll;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Does what must go on while the pipeline is busy or blocked: the time limit, and reports. */
public final class Watch implements AutoCloseable {
  private static final long STEP_NANOS = 250_000_000;

  private final CountDownLatch closed = new CountDownLatch(1);

  /**
   * Calls {@code stop} when {@code limit} is up, and each of {@code checks} four times a second.
   */
  public Watch(@Nullable Duration limit, Runnable stop, List<Runnable> checks) {
    if (limit != null || !checks.isEmpty()) {
      long started = System.nanoTime();
      Thread thread =
          new Thread(
              () -> run(started, limit == null ? Long.MAX_VALUE : limit.toNanos(), stop, checks),
              "watch");
      thread.setDaemon(true);
      thread.start();
    }
  }

  private void run(long started, long limit, Runnable stop, List<Runnable> checks) {
    try {
      for (long left = limit; left > 0; left = limit - (System.nanoTime() - started)) {
        if (closed.await(Math.min(left, STEP_NANOS), TimeUnit.NANOSECONDS)) {
          return;
        }
        check(checks);
      }
      stop.run();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private synchronized void check(List<Runnable> checks) {
    if (closed.getCount() > 0) {
      checks.forEach(Runnable::run);
    }
  }

  @Override
  public synchronized void close() {
    closed.countDown();
    Console.clearStatus();
  }

  /** A check that reports a source's losses as they happen, at most once a second. */
  public static Runnable losses(FrameSource source) {
    return new Runnable() {
      private long reported;
      private int steps;

      @Override
      public void run() {
        long dropped = source.dropped();
        if (--steps <= 0 && dropped > reported) {
          Console.say(
              dropped
                  + " packets dropped so far, as output is not keeping up: narrow the filter,"
                  + " raise --buffer, or save with -q -w FILE");
          reported = dropped;
          steps = 4;
        }
      }
    };
  }

  /** A check that stops a silent source when the reader of stdout has left. */
  public static Runnable reader(Runnable stop) {
    return () -> {
      if (Poll.hungUp(1)) {
        stop.run();
      }
    };
  }

  /** A check that shows how much of the files has been read. */
  public static Runnable progress(List<CaptureFile> files) {
    long size = files.stream().mapToLong(CaptureFile::size).sum();
    return () -> {
      long read = files.stream().mapToLong(CaptureFile::position).sum();
      String share =
          size >= read && size > 0
              ? " of " + size / 1_000_000 + " MB (" + 100 * read / size + "%)"
              : " MB";
      Console.status("read " + read / 1_000_000 + share);
    };
  }
}
