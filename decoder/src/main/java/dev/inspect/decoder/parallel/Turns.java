package dev.inspect.decoder.parallel;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/** Lets threads through one at a time, in the order in which they took their tickets. */
final class Turns {
  /** A turn is shorter than it takes to wake a thread, so a waiter spins for this long first. */
  private static final long SPIN_NANOS = 100_000;

  private final AtomicLong tickets = new AtomicLong();
  private final AtomicLong serving = new AtomicLong();
  private final AtomicInteger sleepers = new AtomicInteger();

  long take() {
    return tickets.getAndIncrement();
  }

  /** Returns when it is a ticket's turn. An interrupt is kept for later: a turn must be taken. */
  void await(long ticket) {
    for (long start = System.nanoTime(); serving.get() != ticket; Thread.onSpinWait()) {
      if (System.nanoTime() - start > SPIN_NANOS) {
        sleep(ticket);
      }
    }
  }

  private synchronized void sleep(long ticket) {
    boolean interrupted = false;
    sleepers.incrementAndGet();
    while (serving.get() != ticket) {
      try {
        wait();
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    sleepers.decrementAndGet();
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  /** Ends the present turn. */
  void pass() {
    serving.incrementAndGet();
    if (sleepers.get() > 0) {
      synchronized (this) {
        notifyAll();
      }
    }
  }
}
