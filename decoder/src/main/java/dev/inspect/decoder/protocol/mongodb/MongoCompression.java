package dev.inspect.decoder.protocol.mongodb;

import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Body;
import dev.inspect.decoder.message.parse.ByteReader;
import dev.inspect.decoder.message.parse.Decompressor;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Payload;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import org.apache.commons.compress.compressors.snappy.SnappyCompressorInputStream;
import org.jspecify.annotations.Nullable;

/**
 * Opens an OP_COMPRESSED.
 *
 * <pre>
 * | opcode 4 | length when inflated 4 | compressor 1 | ...
 * </pre>
 *
 * @param body the message inside, which has no bytes if it could not be inflated
 */
record MongoCompression(int opcode, String name, Payload body, @Nullable String problem) {
  private static final List<String> NAMES = List.of("noop", "snappy", "zlib", "zstd");

  /** How far back Snappy may refer. */
  private static final int WINDOW = 64 << 10;

  static MongoCompression open(Payload frame, Account account) throws Malformed {
    ByteReader in = new ByteReader(Mongodb.NAME, frame);
    MongoHeader inner =
        new MongoHeader(
            MongoHeader.int32(in.data(), in.skip(8) + 4),
            0,
            0,
            MongoHeader.int32(in.data(), frame.at()));
    int id = in.u8();
    if (!inner.isSound() || inner.opcode() == MongoHeader.COMPRESSED) {
      throw new Malformed(Mongodb.NAME, "not a compressed message");
    }
    String name = id < NAMES.size() ? NAMES.get(id) : String.valueOf(id);
    Body body = new Body(account);
    String problem = null;
    switch (name) {
      case "noop" -> body.add(in.data(), in.position(), frame.end());
      case "zlib", "zstd" -> {
        Decompressor decompressor =
            new Decompressor(
                account,
                name.equals("zstd")
                    ? Decompressor.Wrapper.ZSTD
                    : Decompressor.Wrapper.ZLIB_OR_NONE);
        problem = decompressor.feed(in.data(), in.position(), frame.end(), body::add);
        decompressor.close();
      }
      case "snappy" -> problem = Snappy.inflate(in, inner.length(), body);
      default -> problem = "its encoding is not decoded";
    }
    Payload plain = body.take();
    return new MongoCompression(
        inner.opcode(),
        name,
        plain.withLength(Math.max(inner.length(), plain.length())),
        frame.whole() ? problem : null);
  }

  /** Apart, so that its library is loaded only when it is used. */
  private static final class Snappy {
    static @Nullable String inflate(ByteReader in, int length, Body body) {
      byte[] block = new byte[Math.min(length, 4096)];
      try (InputStream plain =
          new SnappyCompressorInputStream(
              new ByteArrayInputStream(in.data(), in.position(), in.remaining()), WINDOW)) {
        for (int count = plain.read(block);
            count > 0 && body.length() < length;
            count = plain.read(block)) {
          body.add(block, 0, count);
        }
        return null;
      } catch (IOException | IllegalArgumentException e) {
        return "cannot be inflated: " + e.getMessage();
      }
    }
  }
}
