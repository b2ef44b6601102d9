package dev.inspect.decoder.protocol.mongodb;

import dev.inspect.decoder.message.parse.Secrets;
import java.io.StringWriter;
import java.util.Set;
import java.util.function.Predicate;
import org.bson.BsonBinaryReader;
import org.bson.BsonType;
import org.bson.codecs.BsonValueCodec;
import org.bson.codecs.DecoderContext;
import org.bson.codecs.EncoderContext;
import org.bson.json.JsonMode;
import org.bson.json.JsonWriter;
import org.bson.json.JsonWriterSettings;

/**
 * Writes a message as one JSON object, with its sequences as arrays. The library writes each value;
 * nesting is followed here, as the library would follow it until the stack ran out.
 */
final class MongoJson {
  private static final int MAX_WHOLE = 1 << 20;
  private static final int MAX_LINE = 240;
  private static final int MAX_DEPTH = 100;
  private static final BsonValueCodec VALUES = new BsonValueCodec();
  private static final DecoderContext DECODING = DecoderContext.builder().build();
  private static final EncoderContext ENCODING = EncoderContext.builder().build();
  private static final Set<String> SECRETS = Set.of("pwd", "payload", "key", "nonce");

  /** What drivers and servers add to every message, and a line leaves out. */
  private static final Set<String> ROUTINE =
      Set.of("$db", "lsid", "$clusterTime", "$readPreference", "operationTime", "txnNumber", "ok");

  private final StringWriter text = new StringWriter();
  private final JsonWriter out;
  private final int limit;
  private final boolean masked;

  private MongoJson(int limit, boolean masked) {
    this.limit = limit;
    this.masked = masked;
    out =
        new JsonWriter(
            text,
            JsonWriterSettings.builder().outputMode(JsonMode.RELAXED).maxLength(limit).build());
  }

  static String whole(MongoBody body, boolean masked) {
    return new MongoJson(MAX_WHOLE, masked).write(body, key -> false);
  }

  /** Writes the start of what the rest of a line does not say. {@code said} is such a key. */
  static String line(MongoBody body, boolean masked, String said) {
    String json =
        new MongoJson(MAX_LINE, masked)
            .write(body, key -> key.equals(said) || ROUTINE.contains(key));
    return json.equals("{}") ? "" : " " + json;
  }

  private String write(MongoBody body, Predicate<String> omitted) {
    out.writeStartDocument();
    boolean sound =
        body.main == null || BsonElements.walk(body.main, in -> members(in, omitted, 0));
    for (MongoBody.Sequence sequence : body.sequences) {
      sound =
          sound
              && !out.isTruncated()
              && BsonElements.walk(sequence.documents(), in -> sequence(sequence, in));
    }
    if (sound && !out.isTruncated()) {
      out.writeEndDocument();
    }
    return sound && !out.isTruncated() ? text.toString() : text + "...";
  }

  private void sequence(MongoBody.Sequence sequence, BsonBinaryReader in) {
    out.writeStartArray(sequence.name());
    while (in.getBsonInput().hasRemaining() && !out.isTruncated()) {
      document(in, 1);
    }
    if (!out.isTruncated()) {
      out.writeEndArray();
    }
  }

  private void document(BsonBinaryReader in, int depth) {
    out.writeStartDocument();
    members(in, key -> false, depth);
    if (!out.isTruncated()) {
      out.writeEndDocument();
    }
  }

  private void members(BsonBinaryReader in, Predicate<String> omitted, int depth) {
    in.readStartDocument();
    while (!out.isTruncated() && BsonElements.next(in)) {
      String key = in.readName();
      if (omitted.test(key)) {
        in.skipValue();
      } else if (masked && SECRETS.contains(key)) {
        out.writeName(key);
        replace(in, Secrets.MASK);
      } else {
        out.writeName(key);
        value(in, depth + 1);
      }
    }
    if (!out.isTruncated()) {
      in.readEndDocument();
    }
  }

  private void replace(BsonBinaryReader in, String words) {
    in.skipValue();
    out.writeString(words);
  }

  private void value(BsonBinaryReader in, int depth) {
    BsonType type = in.getCurrentBsonType();
    if (depth > MAX_DEPTH
        || type == BsonType.JAVASCRIPT_WITH_SCOPE
        || (type == BsonType.BINARY && in.peekBinarySize() > limit)) {
      replace(in, "...");
    } else if (type == BsonType.DOCUMENT) {
      document(in, depth);
    } else if (type == BsonType.ARRAY) {
      in.readStartArray();
      out.writeStartArray();
      while (!out.isTruncated() && BsonElements.next(in)) {
        value(in, depth + 1);
      }
      if (!out.isTruncated()) {
        in.readEndArray();
        out.writeEndArray();
      }
    } else {
      VALUES.encode(out, VALUES.decode(in, DECODING), ENCODING);
    }
  }
}
