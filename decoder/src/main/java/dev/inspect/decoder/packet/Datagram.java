package dev.inspect.decoder.packet;

import java.util.Arrays;
import java.util.BitSet;

/**
 * One IP datagram, as its fragments arrive in any order. Where they overlap, the first bytes win.
 */
final class Datagram {
  /** The most that a 16-bit length allows. */
  private static final int MAX_LENGTH = 65_535;

  /** What the objects of an empty datagram are counted as. */
  private static final int OVERHEAD = 256;

  final long number;
  final long deadline;
  private final boolean duplicate;
  private final BitSet covered = new BitSet();
  private byte[] data = new byte[0];
  private int length = -1;

  /** Where the first byte that the snapshot length cut off lies. */
  private int cut = Integer.MAX_VALUE;

  int protocol;
  int fragments;
  int notes;

  Datagram(long number, long deadline, boolean duplicate) {
    this.number = number;
    this.deadline = deadline;
    this.duplicate = duplicate;
  }

  /** What it counts as when it is given up. */
  int weight() {
    return duplicate ? 0 : 1;
  }

  /** Adds the fragment at the cursor, and returns the notes that it earns. */
  int add(Cursor in, int offset, boolean more) {
    long end = (long) offset + in.remaining() + in.missing;
    boolean contradictsEnd = !more && (length >= 0 ? end != length : end < covered.length());
    if (end > (length >= 0 ? length : MAX_LENGTH) || contradictsEnd) {
      return Note.FRAGMENT_MISFIT.bit();
    }
    if (!more) {
      length = (int) end;
    }
    if (end > data.length) {
      data = Arrays.copyOf(data, length >= 0 ? length : (int) Math.min(2 * end, MAX_LENGTH));
    }
    int found = copy(in, offset, (int) end);
    covered.set(offset, (int) end);
    fragments++;
    notes |= found;
    return found;
  }

  private int copy(Cursor in, int offset, int end) {
    int found = 0;
    int capturedEnd = offset + in.remaining();
    for (int from = offset, to; from < end; from = to) {
      boolean known = covered.get(from);
      int change = known ? covered.nextClearBit(from) : covered.nextSetBit(from);
      to = change < 0 ? end : Math.min(change, end);
      int count = Math.min(to, capturedEnd) - from;
      int source = in.at + from - offset;
      if (known) {
        found |= Note.FRAGMENT_OVERLAP.bit();
        count = Math.min(count, cut - from);
        if (count > 0
            && !Arrays.equals(data, from, from + count, in.data, source, source + count)) {
          found |= Note.FRAGMENT_CONFLICT.bit();
        }
        continue;
      }
      if (count > 0) {
        System.arraycopy(in.data, source, data, from, count);
      }
      if (to > capturedEnd) {
        cut = Math.min(cut, Math.max(from, capturedEnd));
      }
    }
    return found;
  }

  boolean complete() {
    return length >= 0 && covered.nextClearBit(0) >= length;
  }

  /** Points the cursor at the whole datagram, and returns the notes that it has earned. */
  int open(Cursor in) {
    int captured = Math.min(cut, length);
    in.reset(data, 0, captured, length - captured);
    return captured < length ? notes | Note.CUT.bit() : notes;
  }

  int size() {
    return OVERHEAD + data.length + covered.size() / 8;
  }
}
