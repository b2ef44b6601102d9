package dev.inspect.decoder.protocol.mongodb;

import dev.inspect.decoder.message.parse.Payload;
import java.nio.ByteBuffer;
import org.bson.BSONException;
import org.bson.BsonBinaryReader;
import org.bson.BsonType;

/** Walks the elements of a document, which may be damaged or cut, and nested in any way. */
final class BsonElements {
  /** Reads a document. */
  @FunctionalInterface
  interface Walk {
    void over(BsonBinaryReader in);
  }

  private BsonElements() {}

  /** Walks one document, and says whether that went well. */
  static boolean walk(Payload document, Walk walk) {
    try (BsonBinaryReader in =
        new BsonBinaryReader(
            ByteBuffer.wrap(document.data(), document.at(), document.kept()).slice())) {
      walk.over(in);
      return true;
    } catch (BSONException | IllegalArgumentException | IndexOutOfBoundsException e) {
      return false;
    }
  }

  static boolean next(BsonBinaryReader in) {
    return in.readBsonType() != BsonType.END_OF_DOCUMENT;
  }

  /** Reads a number or a flag of any type, or passes over anything else and returns -1. */
  static long number(BsonBinaryReader in) {
    return switch (in.getCurrentBsonType()) {
      case INT32 -> in.readInt32();
      case INT64 -> in.readInt64();
      case DOUBLE -> (long) in.readDouble();
      case BOOLEAN -> in.readBoolean() ? 1 : 0;
      default -> {
        in.skipValue();
        yield -1;
      }
    };
  }

  /** Reads a string, or passes over anything else and returns "". */
  static String string(BsonBinaryReader in) {
    if (in.getCurrentBsonType() == BsonType.STRING) {
      return in.readString();
    }
    in.skipValue();
    return "";
  }
}
