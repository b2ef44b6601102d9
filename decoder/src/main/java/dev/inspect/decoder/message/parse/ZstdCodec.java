package dev.inspect.decoder.message.parse;

import com.github.luben.zstd.RecyclingBufferPool;
import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import java.io.ByteArrayInputStream;
import java.io.IOException;

/**
 * Zstandard (RFC 8878). It keeps to what zstd-jni 1.5 has: that library cannot be renamed, so under
 * Spark it is Spark's copy that runs.
 */
final class ZstdCodec implements Codec {
  /** HTTP allows a window of 8 MiB (RFC 9659). */
  private static final int WINDOW_LOG = 23;

  /** The tables, the blocks and the input. The window takes memory only as it is written. */
  private static final int COST = 512 << 10;

  /** The data in hand, which ends after each piece and then goes on. */
  private static final class Piece extends ByteArrayInputStream {
    static final byte[] NONE = new byte[0];

    Piece() {
      super(NONE);
    }

    void set(byte[] data, int at, int end) {
      buf = data;
      pos = at;
      count = end;
    }
  }

  private final Account account;
  private final Piece packed = new Piece();
  private final ZstdInputStreamNoFinalizer plain;
  private int window;
  private boolean fed;

  ZstdCodec(Account account) throws IOException {
    this.account = account;
    plain = new ZstdInputStreamNoFinalizer(packed, RecyclingBufferPool.INSTANCE);
    plain.setLongMax(WINDOW_LOG);
    account.charge(COST);
  }

  @Override
  public void feed(byte[] data, int at, int end, Output out) throws IOException {
    byte[] block = account.budget().block;
    fed |= at < end;
    packed.set(data, at, end);
    plain.setContinuous(true);
    try {
      for (int count; (count = read(block)) >= 0; ) {
        int more = Math.min(count, (1 << WINDOW_LOG) - window);
        window += more;
        account.charge(more);
        out.write(block, count);
      }
    } finally {
      packed.set(Piece.NONE, 0, 0);
    }
  }

  private int read(byte[] block) throws IOException {
    try {
      return plain.read(block, 0, block.length);
    } catch (IOException e) {
      throw new IOException("cannot be inflated: " + e.getMessage(), e);
    }
  }

  /** A stream that is not continuous fails if its input ends inside a frame. */
  @Override
  public boolean ended() {
    try {
      return fed && plain.setContinuous(false).read() < 0;
    } catch (IOException e) {
      return false;
    }
  }

  @Override
  public void close() {
    account.charge(-COST - window);
    try {
      plain.close();
    } catch (IOException e) {
      throw new IllegalStateException("an array cannot fail to close", e);
    }
  }
}
