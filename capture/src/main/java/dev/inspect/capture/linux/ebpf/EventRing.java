package dev.inspect.capture.linux.ebpf;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.concurrent.locks.LockSupport;

/**
 * Reads a BPF ring buffer through shared memory, with no system call. A record is {@code | length
 * and flags 4 | 4 | bytes, padded to 8 |}. The data is mapped twice over, so no record wraps.
 */
public final class EventRing {
  /** Takes one record, which is valid only during the call. */
  public interface Handler {
    void event(ByteBuffer bytes, int at, int length);
  }

  private static final VarHandle LONG =
      MethodHandles.byteBufferViewVarHandle(long[].class, ByteOrder.nativeOrder());
  private static final VarHandle INT =
      MethodHandles.byteBufferViewVarHandle(int[].class, ByteOrder.nativeOrder());
  private static final int HEADER = 8;
  private static final int BUSY = 1 << 31;

  /** A writer that was preempted in the middle of a record holds up all those behind it. */
  private static final int MAX_WAITS = 1000;

  private static final long WAIT_NANOS = 100_000;

  private final int map;
  private final ByteBuffer consumer;
  private final ByteBuffer producer;
  private final int data;
  private final int mask;
  private long position;

  EventRing(int map, ByteBuffer consumer, ByteBuffer producer, int data, int bytes) {
    this.map = map;
    this.consumer = consumer;
    this.producer = producer;
    this.data = data;
    mask = bytes - 1;
  }

  /** The descriptor by which a program names it. */
  public int map() {
    return map;
  }

  public boolean isEmpty() {
    return position == (long) LONG.getAcquire(producer, 0);
  }

  /** Hands over the records that were begun before this call. For one thread at a time. */
  public void drain(Handler handler) {
    long end = (long) LONG.getAcquire(producer, 0);
    for (int waits = 0; position < end && waits < MAX_WAITS; ) {
      int at = data + (int) (position & mask);
      int length = (int) INT.getAcquire(producer, at);
      if ((length & BUSY) != 0) {
        waits++;
        LockSupport.parkNanos(WAIT_NANOS);
      } else {
        handler.event(producer, at + HEADER, length);
        position += (HEADER + length + 7) & -8;
        LONG.setRelease(consumer, 0, position);
      }
    }
  }
}
