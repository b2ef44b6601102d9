package dev.inspect.relay;

import io.netty.util.concurrent.DefaultThreadFactory;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** Lines for the user. They are printed by another thread, so a stuck stderr stops no traffic. */
public final class Notices {
  private static final int BURST = 20;
  private static final int QUEUE = 256;
  private static final long SECOND = 1_000_000_000;

  private final Consumer<String> console;
  private final Runnable onHidden;
  private final ThreadPoolExecutor printer;

  /** When the allowance of one warning a second will have caught up with those given. */
  private long paidUntil = System.nanoTime();

  private String last = "";

  Notices(Consumer<String> console, Runnable onHidden) {
    this.console = console;
    this.onHidden = onHidden;
    printer =
        new ThreadPoolExecutor(
            1,
            1,
            0,
            TimeUnit.SECONDS,
            new ArrayBlockingQueue<>(QUEUE),
            new DefaultThreadFactory("notices", true),
            (line, pool) -> onHidden.run());
    printer.prestartCoreThread();
  }

  /** Reports a change in the relay's own state. */
  public void say(String line) {
    printer.execute(() -> console.accept(line));
  }

  /** Reports what peers can cause at will, so a flood and quick repeats are only counted. */
  public void warn(String line) {
    long now = System.nanoTime();
    long owed = Math.max(0, paidUntil - now);
    if (owed >= BURST * SECOND || (owed > 0 && line.equals(last))) {
      onHidden.run();
      return;
    }
    paidUntil = now + owed + SECOND;
    last = line;
    say(line);
  }

  /** Gives the lines that wait a moment to be printed. */
  void finish() throws InterruptedException {
    printer.shutdown();
    printer.awaitTermination(1, TimeUnit.SECONDS);
  }
}
