package dev.inspect.decoder.protocol.mongodb;

import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Scan;
import java.util.Set;
import java.util.regex.Pattern;
import org.bson.BsonBinaryReader;
import org.bson.BsonType;
import org.jspecify.annotations.Nullable;

/** What the top of a command or of its reply says. */
final class MongoFacts {
  private static final int MAX_NAME = 256;

  /** A document with one of these is part of a login, or sets a password. */
  private static final Set<String> SECRET =
      Set.of(
          "saslStart",
          "saslContinue",
          "conversationId",
          "authenticate",
          "speculativeAuthenticate",
          "copydb",
          "copydbsaslstart",
          "pwd");

  /** These commands have a name that is no collection's. */
  private static final Pattern NAMES_OTHER =
      Pattern.compile(".*(User|Role|Shard|Sharding|Version)|getLog");

  String command = "";
  String database = "";
  String collection = "";
  boolean secret;
  boolean patient;

  /** Whether the document could be read to its end. */
  final boolean sound;

  boolean failed;
  String error = "";
  String errorName = "";
  long errorCode = -1;
  long documents = -1;
  boolean cursorOpen;

  MongoFacts(@Nullable Payload document, boolean reply) {
    sound =
        document == null
            || BsonElements.walk(document, reply ? this::reply : in -> command(in, true));
  }

  private void command(BsonBinaryReader in, boolean outermost) {
    in.readStartDocument();
    while (BsonElements.next(in)) {
      String key = in.readName();
      secret |= SECRET.contains(key);
      boolean nested = in.getCurrentBsonType() == BsonType.DOCUMENT;
      if (outermost
          && nested
          && command.isEmpty()
          && (key.equals("$query") || key.equals("query"))) {
        // An OP_QUERY wraps its command, to say where it is to run.
        command(in, false);
      } else if (command.isEmpty()) {
        command = Scan.shorten(key, MAX_NAME);
        String name = Scan.shorten(BsonElements.string(in), MAX_NAME);
        collection = name.isEmpty() || NAMES_OTHER.matcher(command).matches() ? "" : name;
      } else if (key.equals("$db")) {
        database = Scan.shorten(BsonElements.string(in), MAX_NAME);
      } else if (key.equals("collection") && command.equals("getMore")) {
        collection = Scan.shorten(BsonElements.string(in), MAX_NAME);
      } else {
        // Only a cursor that waits for data may be given a time.
        patient |=
            key.equals("maxAwaitTimeMS") || (key.equals("maxTimeMS") && command.equals("getMore"));
        in.skipValue();
      }
    }
    in.readEndDocument();
  }

  private void reply(BsonBinaryReader in) {
    in.readStartDocument();
    while (BsonElements.next(in)) {
      String key = in.readName();
      secret |= SECRET.contains(key);
      BsonType type = in.getCurrentBsonType();
      if (key.equals("ok")) {
        failed |= BsonElements.number(in) == 0;
      } else if (key.equals("n")) {
        documents = BsonElements.number(in);
      } else if (key.equals("cursor") && type == BsonType.DOCUMENT) {
        cursor(in);
      } else if (key.equals("writeConcernError") && type == BsonType.DOCUMENT) {
        writeError(in);
      } else if (key.equals("writeErrors") && type == BsonType.ARRAY) {
        writeErrors(in);
      } else {
        failed |= (key.equals("$err") || key.equals("err")) && type == BsonType.STRING;
        errorPart(key, in);
      }
    }
  }

  private void writeErrors(BsonBinaryReader in) {
    in.readStartArray();
    while (BsonElements.next(in)) {
      if (in.getCurrentBsonType() == BsonType.DOCUMENT && error.isEmpty()) {
        writeError(in);
      } else {
        in.skipValue();
      }
    }
    in.readEndArray();
  }

  private void writeError(BsonBinaryReader in) {
    failed = true;
    in.readStartDocument();
    while (BsonElements.next(in)) {
      errorPart(in.readName(), in);
    }
    in.readEndDocument();
  }

  private void errorPart(String key, BsonBinaryReader in) {
    switch (key) {
      case "errmsg", "$err", "err" -> error = BsonElements.string(in);
      case "codeName" -> errorName = BsonElements.string(in);
      case "code" -> errorCode = BsonElements.number(in);
      default -> in.skipValue();
    }
  }

  private void cursor(BsonBinaryReader in) {
    in.readStartDocument();
    while (BsonElements.next(in)) {
      String key = in.readName();
      if (key.endsWith("Batch") && in.getCurrentBsonType() == BsonType.ARRAY) {
        long count = 0;
        for (in.readStartArray(); BsonElements.next(in); in.skipValue()) {
          count++;
        }
        in.readEndArray();
        documents = count;
      } else if (key.equals("id")) {
        cursorOpen = BsonElements.number(in) != 0;
      } else {
        in.skipValue();
      }
    }
    in.readEndDocument();
  }
}
