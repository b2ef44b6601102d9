package dev.inspect.decoder.protocol.kafka;

import dev.inspect.decoder.message.parse.ByteReader;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Scan;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/**
 * The batches of records of one partition. They are counted from their headers, so compressed ones
 * are too. A broker may cut the last batch, which then does not count.
 *
 * <pre>
 * | offset 8 | length 4 | epoch 4 | magic 2 | CRC 4 | attributes 2 | ... 34 | count 4 | records ...
 * | offset 8 | length 4 | CRC 4 | magic 0 or 1 | attributes 1 | time 8, with magic 1 | key | value |
 * </pre>
 */
final class KafkaRecords {
  private static final List<String> CODECS =
      List.of("", "gzip", "snappy", "lz4", "zstd", "5", "6", "7");
  private static final int CONTROL = 32;
  private static final int BEFORE_COUNT = 34;
  private static final int MAX_VALUE = 200;

  private final Payload bytes;
  long count;
  String compression = "";
  boolean undercounted;

  KafkaRecords(ByteReader in) {
    bytes = Payload.of(in.data(), in.position(), in.position() + in.remaining());
    count = walk(new ArrayList<>(), 0);
  }

  /** Adds a line for each record that is not compressed, until there are {@code most}. */
  void list(List<String> lines, int most) {
    walk(lines, most);
  }

  private long walk(List<String> lines, int most) {
    ByteReader in = new ByteReader(Kafka.NAME, bytes);
    long total = 0;
    try {
      while (in.hasRemaining()) {
        long offset = in.i64();
        total += batch(offset, in.slice(in.u32()), lines, most);
      }
      return total;
    } catch (Malformed e) {
      return total;
    }
  }

  private long batch(long offset, ByteReader in, List<String> lines, int most) throws Malformed {
    in.skip(4);
    int magic = in.u8();
    in.skip(magic < 2 ? 0 : 5);
    int attributes = in.u8();
    String codec = CODECS.get(attributes & 7);
    compression = codec.isEmpty() ? compression : codec;
    in.skip(magic < 2 ? 8L * magic : BEFORE_COUNT);
    long size = magic < 2 ? 1 : (attributes & CONTROL) != 0 ? 0 : in.u32();
    undercounted |= magic < 2 && !codec.isEmpty();
    if (!codec.isEmpty() && lines.size() < most) {
      lines.add("  " + offset + "  (compressed by " + codec + ")");
    }
    for (long i = 0; codec.isEmpty() && i < size && lines.size() < most; i++) {
      lines.add(magic < 2 ? line(offset, in, true) : record(offset, in.slice(signed(in))));
    }
    return size;
  }

  private static String record(long base, ByteReader in) throws Malformed {
    in.skip(1);
    in.varint();
    return line(base + signed(in), in, false);
  }

  private static String line(long offset, ByteReader in, boolean old) throws Malformed {
    String key = text(in, old ? (int) in.u32() : signed(in));
    String value = text(in, old ? (int) in.u32() : signed(in));
    return "  " + offset + "  " + (key.equals("null") ? "" : key + " = ") + value;
  }

  private static long signed(ByteReader in) throws Malformed {
    long zigzag = in.varint();
    return (zigzag >>> 1) ^ -(zigzag & 1);
  }

  private static String text(ByteReader in, long length) throws Malformed {
    if (length < 0) {
      return "null";
    }
    int at = in.skip(length);
    if (Scan.isText(in.data(), at, in.position())) {
      return '"' + Scan.shorten(Scan.string(in.data(), at, in.position()), MAX_VALUE) + '"';
    }
    return "0x"
        + Scan.shorten(
            HexFormat.of().formatHex(in.data(), at, at + (int) Math.min(length, MAX_VALUE)),
            MAX_VALUE);
  }
}
