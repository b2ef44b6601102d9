package dev.inspect.decoder.protocol.sql;

import dev.inspect.decoder.message.parse.ChargedCache;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A prepared statement, and what has been said of its parameters and its result. */
public final class Prepared {
  private static final int[] NO_TYPES = {};

  public final String name;

  /** Its text, unless it was prepared where the capture did not see. */
  public final @Nullable Sql sql;

  /** The types of its parameters, in the protocol's own numbers. */
  public int[] types = NO_TYPES;

  public List<Column> columns = List.of();

  public Prepared(String name, @Nullable Sql sql) {
    this.name = name;
    this.sql = sql == null ? null : sql.kept();
  }

  /** About how many bytes of memory this holds. */
  public long cost() {
    long text = ChargedCache.cost(name) + (sql == null ? 0 : sql.cost());
    return 80 + text + 4L * types.length + Column.cost(columns);
  }

  /** Puts this among a connection's statements, or charges it anew after a change. */
  public void keepIn(ChargedCache<String, Prepared> statements) {
    statements.put(name, this, cost());
  }
}
