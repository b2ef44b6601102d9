package dev.inspect.capture.linux;

import dev.inspect.capture.Frame;
import dev.inspect.capture.linux.ebpf.BpfObjects;
import dev.inspect.capture.linux.ebpf.BpfObjects.Hook;
import dev.inspect.capture.linux.ebpf.EventRing;
import java.io.Closeable;
import java.io.IOException;
import java.util.function.Consumer;

/** Has the kernel report each socket as it is opened, used and closed. For one thread at a time. */
final class SocketHooks implements Closeable {
  private static final int RING_BYTES = 4 << 20;

  /** Ends that the kernel forgets are only reported again. */
  private static final int REPORTED_ENDS = 16_384;

  private final BpfObjects objects = new BpfObjects();
  private final EventRing ring;
  private final BpfObjects.Counter lost;
  private long lostAtClose = -1;

  /** Attaches them, which takes root. If that is refused, the exception's message says why. */
  SocketHooks() throws IOException {
    try {
      ring = objects.ring(RING_BYTES);
      lost = objects.counter();
      int reported = objects.cache(HookPrograms.KEY_BYTES, HookPrograms.VALUE_BYTES, REPORTED_ENDS);
      HookPrograms programs = new HookPrograms(ring.map(), reported, lost.map());
      objects.attach(Hook.SOCKET_RELEASE, programs.socket(SocketEvent.CLOSED));
      objects.attach(Hook.SOCKET_CREATE, programs.socket(SocketEvent.OPENED));
      objects.attach(Hook.EGRESS, programs.packet(SocketEvent.SENT));
      objects.attach(Hook.INGRESS, programs.packet(SocketEvent.RECEIVED));
    } catch (IOException | RuntimeException e) {
      objects.close();
      throw e;
    }
  }

  /** Hands over what has happened since the last call. */
  void drain(Consumer<SocketEvent> events) {
    if (lostAtClose < 0 && !ring.isEmpty()) {
      long boot = boot();
      ring.drain((bytes, at, length) -> events.accept(SocketEvent.read(bytes, at, length, boot)));
    }
  }

  /**
   * Events have the monotonic clock's time and packets the wall clock's. An interruption between
   * the two readings can only make their difference smaller.
   */
  private static long boot() {
    return Math.max(Frame.now() - System.nanoTime(), Frame.now() - System.nanoTime());
  }

  /** How many events found the ring full. */
  long lost() {
    return lostAtClose < 0 ? lost.get() : lostAtClose;
  }

  @Override
  public void close() {
    lostAtClose = lost();
    objects.close();
  }
}
