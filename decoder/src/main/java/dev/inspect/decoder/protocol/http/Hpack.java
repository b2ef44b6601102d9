package dev.inspect.decoder.protocol.http;

import static java.util.Objects.requireNonNull;

import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Headers;
import dev.inspect.decoder.message.parse.Scan;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.http2.DefaultHttp2Headers;
import io.netty.handler.codec.http2.DefaultHttp2HeadersDecoder;
import io.netty.handler.codec.http2.Http2Exception;
import io.netty.handler.codec.http2.Http2Headers;
import io.netty.util.AsciiString;
import java.io.ByteArrayOutputStream;
import org.jspecify.annotations.Nullable;

/** One direction's header compression (RFC 7541). It is the only class here that loads Netty. */
final class Hpack {
  /** Stands for a name or a value that entered the table before the capture began, or in a gap. */
  static final String UNKNOWN = "?";

  private static final int USUAL_TABLE = 4096;
  private static final int MAX_TABLE = 1 << 20;

  /** A size update to 16 KiB, to make room for placeholders beside a usual table. */
  private static final byte[] ENLARGE = {0x3f, (byte) 0xe1, 0x7f};

  private static final byte[] PLACEHOLDER = {0x40, 1, '?', 1, '?'};
  private static final int PLACEHOLDERS = 256;

  /** Roughly how many bytes of memory each byte of the table's size takes. */
  private static final int COST = 3;

  private final Account account;
  private final Decoder decoder = new Decoder();
  private long charged;

  /**
   * Makes a table. If blocks were {@code missed}, it starts full of placeholders: entries are
   * numbered from the newest, so those added from now on are right and older ones read as unknown.
   */
  Hpack(Account account, boolean missed) {
    this.account = account;
    charge(USUAL_TABLE);
    if (missed) {
      ByteArrayOutputStream filler = new ByteArrayOutputStream();
      filler.writeBytes(ENLARGE);
      for (int i = 0; i < PLACEHOLDERS; i++) {
        filler.writeBytes(PLACEHOLDER);
      }
      Headers unused = new Headers(account);
      decode(filler.toByteArray(), unused);
      unused.release();
    }
  }

  /** Adds a block's headers to {@code into}. Returns null, or what is wrong with it. */
  @Nullable String decode(byte[] block, Headers into) {
    charge(Math.min(MAX_TABLE, announcedSize(block)));
    try {
      decoder.maxHeaderTableSize(MAX_TABLE);
      decoder.into = into;
      decoder.decodeHeaders(1, Unpooled.wrappedBuffer(block));
      return null;
    } catch (Http2Exception e) {
      return String.valueOf(e.getMessage());
    } finally {
      decoder.into = null;
    }
  }

  /** Netty does not tell its table's size, so this reads the updates that start a block. */
  private static long announcedSize(byte[] block) {
    long size = 0;
    for (int i = 0; i < block.length && (block[i] & 0xe0) == 0x20; ) {
      size = block[i++] & 0x1f;
      boolean more = size == 0x1f;
      for (int shift = 0; more && i < block.length; shift = Math.min(shift + 7, 28)) {
        more = block[i] < 0;
        size += (long) (block[i++] & 0x7f) << shift;
      }
    }
    return size;
  }

  private void charge(long tableSize) {
    long more = Math.max(0, COST * tableSize - charged);
    account.charge(more);
    charged += more;
  }

  void close() {
    account.charge(-charged);
    charged = 0;
  }

  /** Passes each header on as it is decoded, so that order is kept and our limits apply. */
  private static final class Decoder extends DefaultHttp2HeadersDecoder {
    /** A few bytes can name a large entry again and again; this ends it. */
    private static final int MAX_EXPANDED = 1 << 20;

    @Nullable Headers into;

    Decoder() {
      super(false, MAX_EXPANDED);
    }

    @Override
    protected Http2Headers newHeaders() {
      Headers target = requireNonNull(into);
      return new DefaultHttp2Headers(false, 2) {
        @Override
        public Http2Headers add(CharSequence name, CharSequence value) {
          target.add(string(name), string(value));
          return this;
        }
      };
    }

    private static String string(CharSequence text) {
      AsciiString bytes = AsciiString.of(text);
      return Scan.string(bytes.array(), bytes.arrayOffset(), bytes.arrayOffset() + bytes.length());
    }
  }
}
