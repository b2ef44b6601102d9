package dev.inspect.decoder.protocol.postgres;

import dev.inspect.decoder.protocol.sql.SqlFields;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.Schema;

/** The fields of PostgreSQL's messages. */
final class PostgresFields {
  static final Schema SCHEMA = new Schema().include(SqlFields.SCHEMA);

  static final Field TAG =
      SCHEMA.add(Field.text("tag", "What the server says that it did, such as `INSERT 0 1`."));
  static final Field LEVEL =
      SCHEMA.add(Field.text("level", "The severity of an error or a notice, such as `FATAL`."));
  static final Field CHANNEL = SCHEMA.add(Field.text("channel", "The channel of a notification."));

  private PostgresFields() {}
}
