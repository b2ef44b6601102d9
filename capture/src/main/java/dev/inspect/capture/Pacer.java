package dev.inspect.capture;

import java.io.IOException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** Holds frames back until their time has come, at the recorded pace or a multiple of it. */
public final class Pacer {
  private final double speed;
  private final CountDownLatch stopped = new CountDownLatch(1);
  private long firstTime = Frame.NO_TIME;
  private long started;

  /** A speed of 2 halves the waits, and an infinite one has none. */
  public Pacer(double speed) {
    this.speed = speed;
  }

  /** Makes the next frame the first again. */
  public void restart() {
    firstTime = Frame.NO_TIME;
  }

  /** Waits until a frame of this time is due. Returns false if it was stopped. */
  public boolean await(long time, FrameSource.Idle idle) throws IOException {
    if (firstTime == Frame.NO_TIME) {
      firstTime = time;
      started = System.nanoTime();
    }
    long due = time == Frame.NO_TIME ? 0 : Math.max(0, (long) ((time - firstTime) / speed));
    try {
      while (stopped.getCount() > 0 && System.nanoTime() - started < due) {
        idle.run();
        long left = due - (System.nanoTime() - started);
        if (stopped.await(
            Math.min(left, FrameSource.IDLE_MILLIS * 1_000_000L), TimeUnit.NANOSECONDS)) {
          return false;
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
    return stopped.getCount() > 0;
  }

  /** Ends the present wait and all later ones. Any thread may call it. */
  public void stop() {
    stopped.countDown();
  }
}
