package dev.inspect.relay.frames;

import dev.inspect.capture.Frame;
import dev.inspect.capture.FrameSource;
import dev.inspect.capture.Link;
import dev.inspect.capture.RelayCause;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/**
 * Carries packets from the relay's thread to the reader's. It drops none: when it is {@link #full},
 * the relay must stop reading its sockets, which slows the senders.
 */
public final class FrameQueue {
  private static final int LIMIT_BYTES = 1 << 20;

  /** Roughly what a packet costs beside its bytes. */
  private static final int OVERHEAD = 64;

  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Entry(long time, byte[] packet, @Nullable RelayCause cause) {}

  private final Link link;
  private final Runnable onRoom;
  private volatile boolean wanted;
  private volatile boolean full;
  private ArrayDeque<Entry> filling = new ArrayDeque<>();
  private ArrayDeque<Entry> draining = new ArrayDeque<>();
  private int bytes;
  private boolean ended;

  /** {@code onRoom} runs on the reader's thread when a full queue has room again. */
  public FrameQueue(Link link, boolean wanted, Runnable onRoom) {
    this.link = link;
    this.wanted = wanted;
    this.onRoom = onRoom;
  }

  /** Whether anyone reads. If not, packets need not be made. */
  public boolean wanted() {
    return wanted;
  }

  public boolean full() {
    return full;
  }

  public void add(byte[] packet) {
    add(packet, null);
  }

  /** Adds a packet that carries a cause, if there is one, as its comment. */
  public synchronized void add(byte[] packet, @Nullable RelayCause cause) {
    if (wanted) {
      filling.add(new Entry(Frame.now(), packet, cause));
      bytes += packet.length + OVERHEAD;
      full = bytes >= LIMIT_BYTES;
      notifyAll();
    }
  }

  /** Says that no more packets will come. */
  public synchronized void end() {
    ended = true;
    notifyAll();
  }

  /** Says that the reader has left, so that nothing waits for it. */
  public synchronized void abandon() {
    wanted = false;
    swap();
  }

  /** Works as {@link FrameSource#next} does. */
  public boolean next(Frame frame, FrameSource.Idle idle) throws IOException {
    for (int wait = 0; draining.isEmpty(); wait = FrameSource.IDLE_MILLIS) {
      if (!refill(wait)) {
        return false;
      }
      if (draining.isEmpty()) {
        idle.run();
      }
    }
    Entry entry = draining.remove();
    frame.set(link, entry.time, entry.packet, 0, entry.packet.length, entry.packet.length);
    if (entry.cause != null) {
      frame.setComment(entry.cause.comment());
    }
    return true;
  }

  @SuppressWarnings("WaitNotInLoop") // The loop is the caller's.
  private synchronized boolean refill(int waitMillis) throws InterruptedIOException {
    if (waitMillis > 0 && filling.isEmpty() && !ended) {
      try {
        wait(waitMillis);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new InterruptedIOException();
      }
    }
    swap();
    return !ended || !draining.isEmpty();
  }

  private void swap() {
    ArrayDeque<Entry> spent = draining;
    draining = filling;
    filling = spent;
    bytes = 0;
    if (full) {
      full = false;
      onRoom.run();
    }
  }
}
