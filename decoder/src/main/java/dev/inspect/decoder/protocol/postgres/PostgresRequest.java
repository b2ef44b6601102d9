package dev.inspect.decoder.protocol.postgres;

import dev.inspect.decoder.protocol.sql.Prepared;
import dev.inspect.decoder.protocol.sql.Sql;
import dev.inspect.decoder.protocol.sql.SqlRequest;
import org.jspecify.annotations.Nullable;

/** Something that the server will answer in its turn. */
final class PostgresRequest extends SqlRequest {
  /** What was sent, which says what ends its answer. */
  enum Step {
    /** Answered by one byte. */
    NEGOTIATE,
    /** Answered by a further challenge, an error or ReadyForQuery. */
    LOGIN,
    /** Any number of results, and then ReadyForQuery. */
    QUERY,
    PREPARE,
    EXECUTE,
    /** This and the next give no record and no call, and only keep the order. */
    DESCRIBE,
    SYNC
  }

  final Step step;
  final @Nullable Prepared statement;

  /** The formats that were asked for the result, as {@link PostgresValues#isBinary} takes them. */
  final byte[] formats;

  private final long extraCost;

  /** The server passes over a Sync that it gets while it takes data for a COPY. */
  boolean ignored;

  PostgresRequest(long time, Step step, String verb, @Nullable Sql sql) {
    super(time, verb, sql);
    this.step = step;
    statement = null;
    formats = PostgresValues.ALL_TEXT;
    extraCost = 0;
  }

  PostgresRequest(long time, Step step, String verb, Prepared statement, byte[] formats) {
    super(time, verb, step == Step.DESCRIBE ? null : statement.sql);
    this.step = step;
    this.statement = statement;
    this.formats = formats;
    // The next Parse replaces a statement that has no name, and then only this holds it.
    long own = statement.name.isEmpty() || statement.sql == null ? statement.cost() : 0;
    extraCost = 16 + formats.length + own;
  }

  boolean isCall() {
    return step != Step.DESCRIBE && step != Step.SYNC;
  }

  boolean endsWithReady() {
    return step == Step.LOGIN || step == Step.QUERY || step == Step.SYNC;
  }

  @Override
  protected long cost() {
    return super.cost() + extraCost;
  }
}
