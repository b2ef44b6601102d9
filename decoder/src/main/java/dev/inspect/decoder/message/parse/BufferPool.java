package dev.inspect.decoder.message.parse;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/**
 * Arrays for bodies, used again. With thousands of connections a body outlives several young
 * collections, and copying fresh arrays about took more time than parsing.
 */
final class BufferPool {
  /** Arrays of these sizes and the powers of two between them are kept. */
  static final int SMALLEST = 512;

  private static final int LARGEST = 64 << 10;
  private static final int MAX_BYTES = 8 << 20;

  private final List<Deque<byte[]>> bySize = new ArrayList<>();

  /** Those that a message may still point into. */
  private final List<byte[]> retired = new ArrayList<>();

  private final long maxBytes;
  private int bytes;

  BufferPool(long room) {
    maxBytes = Math.min(MAX_BYTES, room);
    for (int size = SMALLEST; size <= LARGEST; size *= 2) {
      bySize.add(new ArrayDeque<>());
    }
  }

  /** Rounds a size up to one that is kept, if it is in their range. */
  static long round(long size) {
    return size < SMALLEST || size > LARGEST ? size : Long.highestOneBit(2 * size - 1);
  }

  private static boolean isKept(int size) {
    return size >= SMALLEST && size <= LARGEST && Integer.bitCount(size) == 1;
  }

  private Deque<byte[]> shelf(int size) {
    return bySize.get(Integer.numberOfTrailingZeros(size / SMALLEST));
  }

  /** Returns an array that may hold old bytes. */
  byte[] take(int size) {
    byte[] spare = isKept(size) ? shelf(size).pollLast() : null;
    bytes -= spare == null ? 0 : size;
    return spare == null ? new byte[size] : spare;
  }

  /** Takes back an array, which stays untouched until {@link #recycle}. */
  void retire(byte[] array) {
    if (admit(array)) {
      retired.add(array);
    }
  }

  /** Takes back an array for use at once. */
  void put(byte[] array) {
    if (admit(array)) {
      shelf(array.length).addLast(array);
    }
  }

  private boolean admit(byte[] array) {
    boolean kept = isKept(array.length) && bytes + array.length <= maxBytes;
    bytes += kept ? array.length : 0;
    return kept;
  }

  void recycle() {
    for (int i = retired.size() - 1; i >= 0; i--) {
      byte[] array = retired.remove(i);
      shelf(array.length).addLast(array);
    }
  }
}
