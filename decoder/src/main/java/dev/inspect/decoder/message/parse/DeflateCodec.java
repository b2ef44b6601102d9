package dev.inspect.decoder.message.parse;

import dev.inspect.decoder.message.parse.Decompressor.Wrapper;
import java.io.IOException;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;

/** Inflates gzip (RFC 1952), zlib (RFC 1950) or bare deflate data. */
final class DeflateCodec implements Codec {
  /** zlib's window and state. */
  private static final int COST = 40 << 10;

  private static final int GZIP_HEADER = 10;
  private static final int GZIP_TRAILER = 8;
  private static final int HEADER_CRC = 2;
  private static final int EXTRA = 4;
  private static final int NAME = 8;
  private static final int COMMENT = 16;

  private static final int WINDOW = 32 << 10;

  private final Account account;
  private final Wrapper wrapper;
  private final Inflater inflater = new Inflater(true);

  /** The latest plain bytes, which Java's inflater forgets at a last block and does not give. */
  private byte[] history = {};

  private int historySize;

  /** How many bytes of the fixed header have been read. */
  private int position;

  /** The optional parts of a gzip header that have yet to be read. */
  private int parts;

  private int extraLength = -1;
  private int toSkip;
  private boolean ended;

  DeflateCodec(Account account, Wrapper wrapper) {
    this.account = account;
    this.wrapper = wrapper;
    account.charge(COST);
  }

  @Override
  public void feed(byte[] data, int at, int end, Output out) throws IOException {
    byte[] block = account.budget().block;
    try {
      for (int i = unwrap(data, at, end); i < end; i = unwrap(data, i, end)) {
        ended = false;
        inflater.setInput(data, i, end - i);
        for (int count = inflater.inflate(block); count > 0; count = inflater.inflate(block)) {
          remember(block, count);
          out.write(block, count);
        }
        i = end - inflater.getRemaining();
        ended = inflater.finished();
        if (!ended || !restart()) {
          break;
        }
      }
    } catch (DataFormatException e) {
      if (!ended) {
        throw new IOException("cannot be inflated: " + e.getMessage(), e);
      }
    }
  }

  /** Prepares for what follows a last block, and says whether anything may. */
  private boolean restart() {
    if (wrapper == Wrapper.GZIP) {
      inflater.reset();
      position = 0;
      extraLength = -1;
      toSkip = GZIP_TRAILER;
    } else if (wrapper == Wrapper.MESSAGES) {
      inflater.reset();
      inflater.setDictionary(history, 0, historySize);
    }
    return !inflater.finished();
  }

  private void remember(byte[] block, int count) {
    if (wrapper != Wrapper.MESSAGES) {
      return;
    }
    if (count > history.length - historySize) {
      int kept = Math.min(historySize, WINDOW);
      int capacity = Math.max(history.length, kept + count + kept / 4);
      byte[] next = capacity > history.length ? new byte[capacity] : history;
      System.arraycopy(history, historySize - kept, next, 0, kept);
      account.charge(capacity - history.length);
      history = next;
      historySize = kept;
    }
    System.arraycopy(block, 0, history, historySize, count);
    historySize += count;
  }

  @Override
  public boolean ended() {
    return ended;
  }

  /** Passes over the bytes of the wrapper, and returns where deflate data starts. */
  private int unwrap(byte[] data, int at, int end) throws DataFormatException {
    for (int i = at; i < end; i++) {
      int b = data[i] & 0xff;
      if (toSkip > 0) {
        toSkip--;
      } else if (wrapper == Wrapper.ZLIB_OR_NONE && position++ == 0 && (b & 0x8f) == 8) {
        // As bare deflate this would be a stored block with padding that is not zero.
        toSkip = 1;
      } else if (wrapper != Wrapper.GZIP || !gzipHeader(b)) {
        return i;
      }
    }
    return end;
  }

  /** Takes a byte if it belongs to the header. */
  private boolean gzipHeader(int b) throws DataFormatException {
    if (position < GZIP_HEADER) {
      if (position < 3 && b != "\u001f\u008b\b".charAt(position)) {
        throw new DataFormatException("not gzip");
      }
      parts = position++ == 3 ? b & (HEADER_CRC | EXTRA | NAME | COMMENT) : parts;
    } else if ((parts & EXTRA) != 0 && extraLength < 0) {
      extraLength = b;
    } else if ((parts & EXTRA) != 0) {
      toSkip = extraLength | b << 8;
      parts &= ~EXTRA;
    } else if ((parts & (NAME | COMMENT)) != 0) {
      parts &= b != 0 ? ~0 : (parts & NAME) != 0 ? ~NAME : ~COMMENT;
    } else if (parts == HEADER_CRC) {
      toSkip = 1;
      parts = 0;
    } else {
      return false;
    }
    return true;
  }

  @Override
  public void close() {
    inflater.end();
    account.charge(-COST - history.length);
  }
}
