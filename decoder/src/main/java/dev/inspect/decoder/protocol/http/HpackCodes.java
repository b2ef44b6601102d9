package dev.inspect.decoder.protocol.http;

import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Scan;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.http2.DefaultHttp2HeadersDecoder;
import io.netty.handler.codec.http2.Http2Exception;
import io.netty.util.AsciiString;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/**
 * HPACK's static table and Huffman code, from Netty, which offers them only through its decoder of
 * blocks. That is given blocks of one header, which leave nothing in its own table.
 */
final class HpackCodes {
  static final int STATIC_ENTRIES = 61;

  /** Starts a header that is not indexed, with the name of the last static entry. */
  private static final byte[] NAME = {0x0f, STATIC_ENTRIES - 0x0f};

  private static final int MAX_HEADER = 1 << 20;
  private static final ThreadLocal<DefaultHttp2HeadersDecoder> DECODER =
      ThreadLocal.withInitial(() -> new DefaultHttp2HeadersDecoder(false, false, MAX_HEADER));
  private static final List<String> NAMES_AND_VALUES = staticTable();

  private HpackCodes() {}

  private static List<String> staticTable() {
    List<String> table = new ArrayList<>();
    try {
      for (int index = 1; index <= STATIC_ENTRIES; index++) {
        Map.Entry<CharSequence, CharSequence> entry = decode(new byte[] {(byte) (0x80 | index)});
        table.add(entry.getKey().toString());
        table.add(entry.getValue().toString());
      }
    } catch (Http2Exception e) {
      throw new IllegalStateException(e);
    }
    return table;
  }

  static String entry(int index, boolean value) {
    return NAMES_AND_VALUES.get(2 * index - (value ? 1 : 2));
  }

  /** Reads a string literal, given with its length. */
  static String huffman(byte[] data, int at, int end) throws Malformed {
    byte[] block = Arrays.copyOf(NAME, NAME.length + end - at);
    System.arraycopy(data, at, block, NAME.length, end - at);
    try {
      AsciiString text = AsciiString.of(decode(block).getValue());
      return Scan.string(text.array(), text.arrayOffset(), text.arrayOffset() + text.length());
    } catch (Http2Exception e) {
      throw new Malformed(Http2.NAME, "a string is not in the Huffman code");
    }
  }

  private static Map.Entry<CharSequence, CharSequence> decode(byte[] block) throws Http2Exception {
    return DECODER.get().decodeHeaders(1, Unpooled.wrappedBuffer(block)).iterator().next();
  }
}
