package dev.inspect.decoder.protocol.mongodb;

import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.Schema;

/** The fields of MongoDB's messages. */
final class MongoFields {
  static final Schema SCHEMA = new Schema();

  static final Field ID = SCHEMA.add(Field.number("id", "The request's id; on its reply too."));
  static final Field COMMAND =
      SCHEMA.add(Field.text("command", "The command, such as `find`; on its reply too."));
  static final Field DATABASE = SCHEMA.add(Field.text("database", "The database that it names."));
  static final Field COLLECTION =
      SCHEMA.add(Field.text("collection", "The collection that it names; on its reply too."));
  static final Field DOCUMENT =
      SCHEMA.add(
          Field.text("document", "The message as relaxed Extended JSON; on a call, the request."));
  static final Field DOCUMENTS =
      SCHEMA.add(
          Field.number("documents", "How many documents a reply holds, or says were written."));
  static final Field ERROR_CODE = SCHEMA.add(Field.number("error_code", "The number of an error."));
  static final Field COMPRESSION =
      SCHEMA.add(Field.text("compression", "How the message was compressed."));

  private MongoFields() {}
}
