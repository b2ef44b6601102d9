package dev.inspect.decoder.message.parse;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Inflates data as it comes. A codec's library is loaded by its first use. */
public final class Decompressor {
  /** How many times --max-body is inflated, to learn a cut body's length, before giving up. */
  public static final int MAX_EXPANSION = 16;

  /** How the data is packed. */
  public enum Wrapper {
    GZIP,
    /** HTTP's "deflate" should be zlib, but some servers send it bare. */
    ZLIB_OR_NONE,
    NONE,
    /** Bare deflate that goes on after a last block, with the same window (RFC 7692, 7.2.3.4). */
    MESSAGES,
    BROTLI,
    ZSTD;

    /** Returns the wrapper of a content coding, or null if it is not known. */
    public static @Nullable Wrapper of(String coding) {
      return switch (coding) {
        case "gzip", "x-gzip" -> GZIP;
        case "deflate" -> ZLIB_OR_NONE;
        case "br" -> BROTLI;
        case "zstd" -> ZSTD;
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

  /** Null if its library cannot be loaded. */
  private final @Nullable Codec codec;

  public Decompressor(Account account, Wrapper wrapper) {
    this.account = account;
    codec = open(account, wrapper);
    if (codec != null) {
      account.codecs().add(codec);
    }
  }

  private static @Nullable Codec open(Account account, Wrapper wrapper) {
    try {
      return switch (wrapper) {
        case BROTLI -> new BrotliCodec(account);
        case ZSTD -> new ZstdCodec(account);
        default -> new DeflateCodec(account, wrapper);
      };
    } catch (IOException | LinkageError e) {
      return null;
    }
  }

  /** Gives a message the inflated form of a payload, or the payload itself and the reason. */
  public static Message inflate(Account account, Wrapper wrapper, Payload packed, Message message) {
    Decompressor decompressor = new Decompressor(account, wrapper);
    Body body = new Body(account);
    String problem = decompressor.feed(packed.data(), packed.at(), packed.end(), body::add);
    problem = problem == null ? decompressor.flush(true, body::add) : problem;
    boolean complete = problem == null && decompressor.ended();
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
    try {
      codec().feed(data, at, end, limited(sink));
      return null;
    } catch (IOException e) {
      return e.getMessage();
    }
  }

  /** As {@link #feed}, where the sender paused, or after the {@code last} of the data. */
  public @Nullable String flush(boolean last, Sink sink) {
    try {
      codec().flush(last, limited(sink));
      return null;
    } catch (IOException e) {
      return e.getMessage();
    }
  }

  private Codec codec() throws IOException {
    if (codec == null) {
      throw new IOException("the library for its encoding does not load on this machine");
    }
    return codec;
  }

  private Codec.Output limited(Sink sink) {
    return new Codec.Output() {
      private long allowance = MAX_EXPANSION * (long) Math.max(account.budget().maxBody, 1 << 16);

      @Override
      public void write(byte[] data, int count) throws IOException {
        sink.accept(data, 0, count);
        allowance -= count;
        if (allowance < 0) {
          throw new IOException("inflates beyond the limit");
        }
      }
    };
  }

  /** Whether the last block of the data has been read. */
  public boolean ended() {
    return codec != null && codec.ended();
  }

  public void close() {
    if (codec != null && account.codecs().remove(codec)) {
      codec.close();
    }
  }
}
