package dev.inspect.decoder.message.parse;

import java.util.zip.DataFormatException;
import java.util.zip.Inflater;
import org.jspecify.annotations.Nullable;

/** Inflates gzip (RFC 1952), zlib (RFC 1950) or bare deflate data as it comes. */
public final class Decompressor {
  /** How many times --max-body is inflated, to learn a cut body's length, before giving up. */
  public static final int MAX_EXPANSION = 16;

  /** zlib's window and state. */
  private static final int COST = 40 << 10;

  private static final int GZIP_HEADER = 10;
  private static final int GZIP_TRAILER = 8;
  private static final int HEADER_CRC = 2;
  private static final int EXTRA = 4;
  private static final int NAME = 8;
  private static final int COMMENT = 16;

  /** What surrounds the deflate data. */
  public enum Wrapper {
    GZIP,
    /** HTTP's "deflate" should be zlib, but some servers send it bare. */
    ZLIB_OR_NONE,
    NONE;

    /** Returns the wrapper of a content coding, or null if it is not one of deflate's. */
    public static @Nullable Wrapper of(String coding) {
      return switch (coding) {
        case "gzip", "x-gzip" -> GZIP;
        case "deflate" -> ZLIB_OR_NONE;
        default -> null;
      };
    }
  }

  /** Takes inflated bytes. */
  @FunctionalInterface
  public interface Sink {
    void accept(byte[] data, int at, int end);
  }

  private final Account account;
  private final Wrapper wrapper;
  private final Inflater inflater = new Inflater(true);

  /** How many bytes of the fixed header have been read. */
  private int position;

  /** The optional parts of a gzip header that have yet to be read. */
  private int parts;

  private int extraLength = -1;
  private int toSkip;
  private boolean ended;

  public Decompressor(Account account, Wrapper wrapper) {
    this.account = account;
    this.wrapper = wrapper;
    account.inflaters().add(inflater);
    account.charge(COST);
  }

  /** Gives a message the inflated form of a payload, or the payload itself and the reason. */
  public static Message inflate(Account account, Wrapper wrapper, Payload packed, Message message) {
    Decompressor decompressor = new Decompressor(account, wrapper);
    Body body = new Body(account);
    String problem = decompressor.feed(packed.data(), packed.at(), packed.end(), body::add);
    boolean complete = problem == null && decompressor.ended;
    decompressor.close();
    Payload plain = body.take();
    if (problem == null && !complete && packed.whole()) {
      problem = "the compressed data ends early";
    }
    if (problem != null && plain.length() == 0) {
      return message.payload(packed).note(problem);
    }
    long length = complete ? plain.length() : Payload.UNKNOWN;
    return message
        .payload(new Payload(plain.data(), 0, plain.kept(), length, packed.missing()))
        .note(problem);
  }

  /** Inflates more. Returns null, or what went wrong, after which this must not be fed again. */
  public @Nullable String feed(byte[] data, int at, int end, Sink sink) {
    long allowance = MAX_EXPANSION * (long) Math.max(account.budget().maxBody, 1 << 16);
    byte[] block = account.budget().block;
    try {
      for (int i = unwrap(data, at, end); i < end; i = unwrap(data, i, end)) {
        ended = false;
        inflater.setInput(data, i, end - i);
        for (int count = inflater.inflate(block); count > 0; count = inflater.inflate(block)) {
          sink.accept(block, 0, count);
          allowance -= count;
          if (allowance < 0) {
            return "inflates beyond the limit";
          }
        }
        i = end - inflater.getRemaining();
        if (!inflater.finished()) {
          break;
        }
        ended = true;
        if (wrapper != Wrapper.GZIP) {
          break;
        }
        // Another member may follow.
        inflater.reset();
        position = 0;
        extraLength = -1;
        toSkip = GZIP_TRAILER;
      }
      return null;
    } catch (DataFormatException e) {
      return ended ? null : "cannot be inflated: " + e.getMessage();
    }
  }

  /** Whether the last block of the data has been read. */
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

  public void close() {
    if (account.inflaters().remove(inflater)) {
      inflater.end();
      account.charge(-COST);
    }
  }
}
