package dev.inspect.decoder.flow.stream;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * Bytes for many files, gathered in one buffer and then written file by file. So writes are large,
 * and one descriptor serves any number of flows.
 */
final class WriteBatch {
  /** The largest piece, and the largest write. */
  static final int MAX_PIECE = 1 << 17;

  private static final int BYTES = 8 << 20;
  private static final int PIECES = 1 << 16;

  private record Chain(StreamFile file, int firstPiece) {}

  private final byte[] buffer = new byte[BYTES];
  private final byte[] gathered = new byte[MAX_PIECE];
  private final List<Chain> chains = new ArrayList<>();

  /** Piece i is the buffer from {@code starts[i]} to {@code starts[i + 1]}. */
  private final int[] starts = new int[PIECES + 1];

  /** The next piece of the same file, or -1. */
  private final int[] links = new int[PIECES];

  private int pieces;

  boolean isEmpty() {
    return pieces == 0;
  }

  boolean fits(int length) {
    return pieces < PIECES && starts[pieces] + length <= BYTES;
  }

  void add(StreamFile file, byte[] data, int at, int length) {
    System.arraycopy(data, at, buffer, starts[pieces], length);
    starts[pieces + 1] = starts[pieces] + length;
    links[pieces] = -1;
    if (file.lastPiece < 0) {
      chains.add(new Chain(file, pieces));
    } else {
      links[file.lastPiece] = pieces;
    }
    file.lastPiece = pieces++;
  }

  /** Ends the filling, so that the files can go on in another batch. */
  void seal() {
    for (Chain chain : chains) {
      chain.file.lastPiece = -1;
    }
  }

  /** Writes everything, and returns how many files were new. */
  int write(Path folder) throws IOException {
    int created = 0;
    for (Chain chain : chains) {
      created += chain.file.exists() ? 0 : 1;
      try (OutputStream out = chain.file.open(folder)) {
        write(chain.firstPiece, out);
      }
    }
    return created;
  }

  private void write(int firstPiece, OutputStream out) throws IOException {
    int size = 0;
    for (int piece = firstPiece; piece >= 0; piece = links[piece]) {
      int count = starts[piece + 1] - starts[piece];
      if (size + count > MAX_PIECE) {
        out.write(gathered, 0, size);
        size = 0;
      }
      System.arraycopy(buffer, starts[piece], gathered, size, count);
      size += count;
    }
    out.write(gathered, 0, size);
  }

  void clear() {
    chains.clear();
    pieces = 0;
  }
}
