package dev.inspect.decoder.flow;

import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Pieces of a stream that cannot be passed on yet. Where two overlap, the first to come is kept.
 */
final class HeldBytes {
  /** What a piece costs beside its bytes, so that tiny ones are bounded too. */
  private static final int OVERHEAD = 128;

  /** The positions from {@code start} to {@code end}. It has no bytes if they were cut off. */
  static final class Piece {
    final long start;
    final long end;
    final long time;
    final byte @Nullable [] bytes;

    private Piece(long start, long end, long time, byte @Nullable [] bytes) {
      this.start = start;
      this.end = end;
      this.time = time;
      this.bytes = bytes;
    }

    private long cost() {
      return OVERHEAD + (bytes == null ? 0L : bytes.length);
    }
  }

  private final TreeMap<Long, Piece> pieces = new TreeMap<>();
  private long cost;

  /**
   * Keeps whatever is new from {@code start} to {@code end}, and says whether anything was.
   *
   * @param data holds the byte of {@code start} at {@code at}; null if the bytes were cut off
   */
  boolean add(long start, long end, long time, byte @Nullable [] data, int at) {
    long before = cost;
    Map.Entry<Long, Piece> earlier = pieces.floorEntry(start);
    long from = earlier == null ? start : Math.max(start, earlier.getValue().end);
    while (from < end) {
      Map.Entry<Long, Piece> later = pieces.ceilingEntry(from);
      long to = later == null ? end : Math.min(end, later.getKey());
      if (to > from) {
        int index = at + (int) (from - start);
        byte[] bytes =
            data == null ? null : Arrays.copyOfRange(data, index, index + (int) (to - from));
        Piece piece = new Piece(from, to, time, bytes);
        pieces.put(from, piece);
        cost += piece.cost();
      }
      from = later == null ? end : later.getValue().end;
    }
    return cost > before;
  }

  boolean isEmpty() {
    return pieces.isEmpty();
  }

  /** Where the first piece starts. There must be one. */
  long start() {
    return pieces.firstKey();
  }

  /** When the first piece was captured. There must be one. */
  long time() {
    return pieces.firstEntry().getValue().time;
  }

  /** Removes the first piece. There must be one. */
  Piece take() {
    Piece piece = pieces.pollFirstEntry().getValue();
    cost -= piece.cost();
    return piece;
  }

  /** The memory held, in bytes. */
  long cost() {
    return cost;
  }
}
