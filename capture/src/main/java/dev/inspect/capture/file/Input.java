package dev.inspect.capture.file;

import static dev.inspect.capture.Wire.i32;

import dev.inspect.capture.CaptureException;
import dev.inspect.capture.FrameSource;
import dev.inspect.capture.Wire;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A window on a capture's bytes, in which a whole record lies in one array. */
final class Input {
  /** The longest frame, and the longest block that is read and not skipped. */
  static final int MAX_RECORD = 4 << 20;

  final String name;
  private final ReadAhead reader;
  private ReadAhead.@Nullable Chunk chunk;
  private byte[] spill = new byte[0];
  private long received;
  private @Nullable List<ReadAhead.Chunk> lent;

  byte[] data = spill;
  int at;
  private int end;
  boolean bigEndian;
  long packets;

  Input(String name, ReadAhead reader) {
    this.name = name;
    this.reader = reader;
  }

  /** Says that the bytes to come are those after a place in a capture. */
  void resume(CaptureSplit.Start start) {
    received = start.offset();
    packets = start.frames();
    bigEndian = start.state().bigEndian;
  }

  /**
   * Leaves the chunks that are passed from now on to a list, as frames in them are still in use.
   */
  void lendTo(List<ReadAhead.Chunk> borrower) {
    lent = borrower;
  }

  /** Leaves the present chunk too, and keeps a copy of what is unread in it. */
  void detach() {
    move(Arrays.copyOfRange(data, at, end), 0, remaining(), null);
  }

  /** How many bytes have come into the window. */
  long received() {
    return received;
  }

  int remaining() {
    return end - at;
  }

  /** How far into the uncompressed capture {@link #at} is. */
  long position() {
    return received - remaining();
  }

  int u16(int offset) {
    int value = Wire.u16(data, at + offset);
    return bigEndian ? value : Integer.reverseBytes(value) >>> 16;
  }

  long u32(int offset) {
    int value = i32(data, at + offset);
    return Integer.toUnsignedLong(bigEndian ? value : Integer.reverseBytes(value));
  }

  long i64(int offset) {
    long value = Wire.i64(data, at + offset);
    return bigEndian ? value : Long.reverseBytes(value);
  }

  /** Makes {@code count} bytes readable at {@link #at}. Returns false if they never come. */
  boolean ensure(int count, FrameSource.Idle idle) throws IOException {
    return remaining() >= count || refill(count, idle);
  }

  /** Memory grows with the bytes that arrive, never with the count that was asked for. */
  private boolean refill(int count, FrameSource.Idle idle) throws IOException {
    while (remaining() < count) {
      ReadAhead.Chunk next = reader.take(idle);
      if (next == null) {
        return false;
      }
      int left = remaining();
      int length = next.end - next.start;
      received += length;
      if (left <= next.start) {
        System.arraycopy(data, at, next.data, next.start - left, left);
        move(next.data, next.start - left, next.end, next);
      } else {
        boolean reusable = lent == null && spill.length >= left + length;
        byte[] joined = reusable ? spill : new byte[(left + length) * 3 / 2];
        System.arraycopy(data, at, joined, 0, left);
        System.arraycopy(next.data, next.start, joined, left, length);
        spill = joined;
        release(next);
        move(joined, 0, left + length, null);
      }
    }
    return true;
  }

  private void move(byte[] array, int from, int to, ReadAhead.@Nullable Chunk owner) {
    if (chunk != null) {
      release(chunk);
    }
    chunk = owner;
    data = array;
    at = from;
    end = to;
  }

  private void release(ReadAhead.Chunk spent) {
    if (lent == null) {
      reader.release(spent);
    } else {
      lent.add(spent);
    }
  }

  /** Passes over bytes without keeping them. Returns false if they never come. */
  boolean skip(long count, FrameSource.Idle idle) throws IOException {
    for (long left = count; left > 0; ) {
      if (!ensure(1, idle)) {
        return false;
      }
      int step = (int) Math.min(left, remaining());
      at += step;
      left -= step;
    }
    return true;
  }

  /** Handles an end between records: returns false, unless part of a record is left over. */
  boolean ended() throws CaptureException {
    return remaining() > 0 && cutOff();
  }

  /** Handles an end inside a record: fails, unless we were asked to stop. */
  boolean cutOff() throws CaptureException {
    if (reader.stopped()) {
      return false;
    }
    throw new CaptureException(
        name
            + " is cut off: it ends at byte "
            + received
            + ", after "
            + wholePackets()
            + "; copy it again, or let its writer finish");
  }

  CaptureException damaged(String what) {
    return new CaptureException(
        name
            + " is damaged at byte "
            + position()
            + ", after "
            + wholePackets()
            + ": "
            + what
            + "; copy it again in binary mode, or try pcapfix");
  }

  CaptureException tooLong(String what, long length) {
    return damaged(what + " claims " + length + " bytes, and the limit is " + MAX_RECORD);
  }

  private String wholePackets() {
    return packets + (packets == 1 ? " whole packet" : " whole packets");
  }
}
