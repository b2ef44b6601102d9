package dev.inspect.decoder.protocol.mysql;

import dev.inspect.decoder.protocol.sql.SqlFields;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.Schema;

/** The fields of MySQL's messages. */
final class MysqlFields {
  static final Schema SCHEMA = new Schema().include(SqlFields.SCHEMA);

  static final Field COMMAND =
      SCHEMA.add(Field.text("command", "The command, such as `COM_PING`."));
  static final Field ERROR_CODE = SCHEMA.add(Field.number("error_code", "The number of an error."));
  static final Field INSERT_ID =
      SCHEMA.add(Field.number("insert_id", "The first value that AUTO_INCREMENT gave."));
  static final Field WARNINGS =
      SCHEMA.add(Field.number("warnings", "How many warnings a statement caused, if any."));
  static final Field COMPRESSION =
      SCHEMA.add(Field.text("compression", "How all that follows the login is compressed."));

  private MysqlFields() {}
}
