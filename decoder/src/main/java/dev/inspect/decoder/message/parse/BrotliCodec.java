package dev.inspect.decoder.message.parse;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import org.brotli.dec.BrotliInputStream;
import org.jspecify.annotations.Nullable;

/**
 * Brotli (RFC 7932). The library cannot wait for more data, and gives little before the end. So the
 * data is kept, and where its sender flushed, it is read from the start with an end put after it.
 */
final class BrotliCodec implements Codec {
  /** An empty last block. */
  private static final byte END = 3;

  /** How many bytes may be read again in all. After that, reading waits for a quarter more data. */
  private static final long MAX_REPEATED = 64 << 20;

  /** What starting the decoder is counted as. */
  private static final int START_COST = 16 << 10;

  private final Account account;
  private byte[] packed = {};
  private int size;
  private int sizeRead;
  private long given;
  private long repeated;
  private boolean ended;

  BrotliCodec(Account account) {
    this.account = account;
  }

  @Override
  public void feed(byte[] data, int at, int end, Output out) throws IOException {
    int needed = size + end - at;
    if (needed > account.budget().maxBody) {
      flush(true, out);
      account.budget().count(Budget.Discard.BODY);
      throw new IOException("is too long to inflate");
    } else if (needed >= packed.length) {
      int capacity = Math.max(needed + 1, size + size / 2);
      account.charge(capacity - packed.length);
      packed = Arrays.copyOf(packed, capacity);
    }
    System.arraycopy(data, at, packed, size, end - at);
    size = needed;
  }

  @Override
  public void flush(boolean last, Output out) throws IOException {
    boolean due = size > sizeRead && (repeated < MAX_REPEATED || size - sizeRead > sizeRead / 4);
    if (ended || size == 0 || !(last || due)) {
      return;
    }
    sizeRead = size;
    packed[size] = END;
    ended = last && read(size, out);
    if (!ended && !read(size + 1, out) && last) {
      throw new IOException("cannot be inflated: the Brotli data is damaged, or ends early");
    }
  }

  /** Gives the bytes that are new, and says whether the data was whole. */
  private boolean read(int length, Output out) throws IOException {
    byte[] block = account.budget().block;
    repeated += START_COST + length + given;
    InputStream in = open(length);
    long position = 0;
    for (int count; in != null && (count = next(in, block, position)) != 0; position += count) {
      if (count < 0) {
        return false;
      } else if (position == given) {
        given += count;
        out.write(block, count);
      }
    }
    return in != null;
  }

  private @Nullable InputStream open(int length) {
    try {
      return new BrotliInputStream(new ByteArrayInputStream(packed, 0, length));
    } catch (IOException e) {
      return null;
    }
  }

  /** Reads either old bytes or new ones. Returns 0 at the end, and -1 if the data is bad. */
  private int next(InputStream in, byte[] block, long position) {
    try {
      long old = given - position;
      return Math.max(
          0, in.read(block, 0, old > 0 && old < block.length ? (int) old : block.length));
    } catch (IOException | RuntimeException e) {
      // The library meets some bad data with an index that is out of bounds.
      return -1;
    }
  }

  @Override
  public boolean ended() {
    return ended;
  }

  @Override
  public void close() {
    account.charge(-packed.length);
  }
}
