package dev.inspect.capture.live;

import dev.inspect.capture.CaptureException;
import dev.inspect.capture.Closeables;
import dev.inspect.capture.Frame;
import dev.inspect.capture.FrameSource;
import dev.inspect.capture.Link;
import dev.inspect.capture.linux.Interface;
import dev.inspect.capture.linux.Poll;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;

/** Frames from one or more interfaces, in order of time. Nothing is missed once it is open. */
public final class LiveSource implements FrameSource {
  /** By then the kernel has handed over any block that it had begun, whatever its tick. */
  private static final long SETTLE_NANOS = 4 * Tap.BLOCK_MILLIS * 1_000_000L;

  private final List<Tap> taps;
  private final boolean[] ready;
  private final Poll poll;
  private final boolean ordered;
  private volatile long stoppedAt;
  private volatile boolean stopped;

  private LiveSource(List<Tap> taps, boolean immediate) {
    this.taps = taps;
    ready = new boolean[taps.size()];
    poll = Poll.reading(taps.stream().mapToInt(Tap::socket).toArray());
    ordered = taps.size() > 1 && !immediate;
  }

  /** Opens interfaces by name, altname or index, each once; "any" stands for all of them. */
  public static LiveSource open(List<String> names, LiveOptions options) throws IOException {
    List<Tap> taps = new ArrayList<>();
    try {
      Libpcap.require();
      Set<String> opened = new HashSet<>();
      for (String name : names) {
        Interface device = Handles.find(name);
        if (opened.add(device.name())) {
          taps.add(Tap.open(device, options));
        }
      }
      return new LiveSource(taps, options.immediate());
    } catch (IOException e) {
      Closeables.closeAll(taps);
      throw e;
    }
  }

  /** The usual names of the interfaces. */
  public List<String> names() {
    return taps.stream().map(tap -> String.valueOf(tap.link().name())).toList();
  }

  /** What libpcap warned of, such as an option that an interface cannot honour. */
  public List<String> warnings() {
    return taps.stream()
        .filter(tap -> !tap.warning.isEmpty())
        .map(tap -> tap.link().name() + ": " + tap.warning)
        .toList();
  }

  @Override
  public boolean next(Frame frame, Idle idle) throws IOException {
    while (true) {
      boolean drained = stopped && System.nanoTime() - stoppedAt > SETTLE_NANOS;
      int first = earliest();
      if (first >= 0 && (!ordered || drained || settled(first))) {
        ready[first] = false;
        frame.set(taps.get(first).frame);
        return true;
      }
      if (drained) {
        return false;
      }
      idle.run();
      if (first >= 0) {
        // Its ring may be readable already, so a poll would not wait.
        LockSupport.parkNanos(SETTLE_NANOS / 8);
      } else {
        poll.await(stopped ? Tap.BLOCK_MILLIS : IDLE_MILLIS);
      }
    }
  }

  /** Returns which tap has the earliest frame, or -1 if none has one. */
  private int earliest() throws CaptureException {
    int first = -1;
    for (int i = 0; i < ready.length; i++) {
      Tap tap = taps.get(i);
      ready[i] = ready[i] || tap.poll();
      if (ready[i] && (first < 0 || tap.frame.time() < taps.get(first).frame.time())) {
        first = i;
      }
    }
    return first;
  }

  /**
   * Whether no other interface can still have an earlier frame in a block that is not handed over.
   */
  private boolean settled(int first) {
    for (boolean known : ready) {
      if (!known) {
        long age = Frame.now() - taps.get(first).frame.time();
        return Math.abs(age) > SETTLE_NANOS;
      }
    }
    return true;
  }

  @Override
  public synchronized void stop() {
    if (!stopped) {
      taps.forEach(Tap::shut);
      stoppedAt = System.nanoTime();
      stopped = true;
    }
  }

  @Override
  public boolean live() {
    return true;
  }

  @Override
  public boolean onHost() {
    return true;
  }

  @Override
  public Link expectedLink() {
    return taps.get(0).link();
  }

  @Override
  public long dropped() {
    return taps.stream().mapToLong(Tap::dropped).sum();
  }

  @Override
  public void close() throws IOException {
    Closeables.closeAll(taps);
  }
}
