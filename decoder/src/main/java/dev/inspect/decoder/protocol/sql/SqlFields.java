package dev.inspect.decoder.protocol.sql;

import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.Schema;

/** The fields of both SQL protocols. */
public final class SqlFields {
  public static final Schema SCHEMA = new Schema();

  static final Field SQL =
      SCHEMA.add(
          Field.text("sql", "The statement as sent; on each execution of a prepared one too."));
  static final Field PARAMS =
      SCHEMA.add(
          Field.text("params", "The first of the parameters, with `NULL` for a null.").repeated());
  public static final Field STATEMENT =
      SCHEMA.add(Field.text("statement", "The name or the number of a prepared statement."));
  public static final Field ROWS =
      SCHEMA.add(Field.number("rows", "How many rows were returned, or else changed."));
  static final Field COLUMNS =
      SCHEMA.add(Field.text("columns", "The names of a result's columns.").repeated());
  static final Field VALUES =
      SCHEMA.add(Field.text("values", "The values of a result's first row.").repeated());
  public static final Field SQLSTATE =
      SCHEMA.add(Field.text("sqlstate", "The five characters that classify an error."));
  public static final Field USER = SCHEMA.add(Field.text("user", "Who logs in."));
  public static final Field DATABASE =
      SCHEMA.add(Field.text("database", "The database that is asked for."));
  public static final Field VERSION = SCHEMA.add(Field.text("version", "The server's version."));
  public static final Field MECHANISM =
      SCHEMA.add(Field.text("mechanism", "The way to authenticate."));

  private SqlFields() {}
}
