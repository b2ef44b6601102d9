package dev.inspect.decoder.protocol.sql;

import dev.inspect.decoder.message.parse.ChargedCache;
import dev.inspect.decoder.message.parse.Request;
import org.jspecify.annotations.Nullable;

/** A request to a database, which may run a statement. */
public class SqlRequest extends Request {
  private static final int MAX_LABEL = 60;

  private final String verb;
  private final @Nullable Sql sql;

  /** {@code verb} goes before the statement in the operation, or is all of it. */
  public SqlRequest(long time, String verb, @Nullable Sql sql) {
    super(time, join(verb, sql == null ? "" : SqlMessages.oneLine(sql.masked(), MAX_LABEL)));
    this.verb = verb;
    this.sql = sql == null ? null : sql.kept();
  }

  private static String join(String verb, String text) {
    return verb.isEmpty() || text.isEmpty() ? verb + text : verb + " " + text;
  }

  public final @Nullable Sql sql() {
    return sql;
  }

  @Override
  public final String operation() {
    return join(verb, sql == null ? "" : sql.operation());
  }

  @Override
  protected long cost() {
    return 32 + ChargedCache.cost(label()) + (sql == null ? 0 : sql.cost());
  }
}
