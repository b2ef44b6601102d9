package dev.inspect.cli.run;

import dev.inspect.capture.linux.Signals;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** Turns SIGINT, SIGTERM and SIGHUP into an orderly stop, with the run's own exit code. */
public final class Shutdown {
  /** How long a stop waits for a reader of stdout that reads nothing. */
  private static final Duration PATIENCE = Duration.ofSeconds(2);

  private static final CountDownLatch FINISHED = new CountDownLatch(1);
  private static final List<Runnable> STOPS = new ArrayList<>();
  private static volatile int code;
  private static volatile boolean aborted;
  private static boolean signalled;

  private Shutdown() {}

  /** Takes over the signals. Until something is to be stopped, they end the process at once. */
  public static void install() {
    // The launcher asks for this where it has no means to do it.
    if (Boolean.getBoolean("inspect.heedInterrupt")) {
      Signals.heedInterrupt();
    }
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread("shutdown") {
              @Override
              public void run() {
                onShutdown();
              }
            });
  }

  /** Has a signal call {@code stop}, which must not block, and then wait for {@link #exit}. */
  public static synchronized void onSignal(Runnable stop) {
    STOPS.add(stop);
    if (signalled) {
      stop.run();
    }
  }

  public static void exit(int exitCode) {
    code = aborted ? 1 : exitCode;
    FINISHED.countDown();
    // No hook has work left, and from Java 21 System.exit opens every jar in search of a logger.
    Runtime.getRuntime().halt(code);
  }

  /** Ends the run with exit 1, from any thread. Files get a moment to be finished. */
  static void abort() {
    aborted = true;
    try {
      if (stopAll()) {
        Thread.sleep(PATIENCE.toMillis());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      Runtime.getRuntime().halt(1);
    }
  }

  private static synchronized boolean stopAll() {
    signalled = true;
    STOPS.forEach(Runnable::run);
    return !STOPS.isEmpty();
  }

  private static void onShutdown() {
    if (FINISHED.getCount() == 0) {
      return;
    }
    try {
      for (boolean running = stopAll(); running && !FINISHED.await(200, TimeUnit.MILLISECONDS); ) {
        Console.abandonIfStuck(PATIENCE);
        Stdout.STREAM.abandonIfStuck(PATIENCE);
      }
    } catch (InterruptedException | IOException e) {
      code = 1;
    }
    // Left alone, Java would exit with 128 plus the signal's number.
    Runtime.getRuntime().halt(aborted ? 1 : code);
  }
}
