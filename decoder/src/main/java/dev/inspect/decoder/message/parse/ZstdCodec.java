package dev.inspect.decoder.message.parse;

import com.github.luben.zstd.ZstdDecompressCtx;
import com.github.luben.zstd.ZstdException;
import java.io.IOException;
import java.nio.ByteBuffer;

/** Zstandard (RFC 8878). */
final class ZstdCodec implements Codec {
  /** HTTP allows a window of 8 MiB (RFC 9659). */
  private static final int WINDOW_LOG = 23;

  /** The tables and the blocks. The window takes memory only as it is written. */
  private static final int COST = 384 << 10;

  private final Account account;
  private final ZstdDecompressCtx context = new ZstdDecompressCtx().setLongMax(WINDOW_LOG);
  private int window;
  private boolean ended;

  ZstdCodec(Account account) {
    this.account = account;
    account.charge(COST);
  }

  @Override
  public void feed(byte[] data, int at, int end, Output out) throws IOException {
    ByteBuffer packed = ByteBuffer.wrap(data, at, end - at);
    ByteBuffer plain = ByteBuffer.wrap(account.budget().block);
    try {
      while (packed.hasRemaining() || (!plain.hasRemaining() && !ended)) {
        ended = context.decompressByteBufferStream(plain.clear(), packed);
        int more = Math.min(plain.position(), (1 << WINDOW_LOG) - window);
        window += more;
        account.charge(more);
        out.write(plain.array(), plain.position());
      }
    } catch (ZstdException e) {
      throw new IOException("cannot be inflated: " + e.getMessage(), e);
    }
  }

  @Override
  public boolean ended() {
    return ended;
  }

  @Override
  public void close() {
    context.close();
    account.charge(-COST - window);
  }
}
