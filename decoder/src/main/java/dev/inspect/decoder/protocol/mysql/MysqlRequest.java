package dev.inspect.decoder.protocol.mysql;

import dev.inspect.decoder.protocol.sql.Prepared;
import dev.inspect.decoder.protocol.sql.Sql;
import dev.inspect.decoder.protocol.sql.SqlRequest;
import org.jspecify.annotations.Nullable;

/** A command, or a step of a login, that awaits its reply. */
final class MysqlRequest extends SqlRequest {
  /** What the reply is, unless it is an error. */
  enum Reply {
    /** OK, or a further challenge. */
    LOGIN,
    /** OK, or results whose rows are text. */
    TEXT,
    BINARY,
    PREPARED,
    /** Columns with no count before them. */
    COLUMNS,
    /** Binary rows with no columns before them. */
    ROWS,
    STRING,
    /** The binary log, for as long as the client stays. */
    EVENTS
  }

  final Reply reply;
  final @Nullable Prepared statement;

  MysqlRequest(
      long time, Reply reply, String verb, @Nullable Sql sql, @Nullable Prepared statement) {
    super(time, verb, sql);
    this.reply = reply;
    this.statement = statement;
  }

  @Override
  public boolean patient() {
    return reply == Reply.EVENTS;
  }

  @Override
  protected long cost() {
    return super.cost() + (statement == null ? 0 : 128);
  }
}
