package dev.inspect.decoder.protocol.sql;

import dev.inspect.decoder.message.parse.ChargedCache;
import dev.inspect.decoder.message.parse.Scan;
import java.util.List;

/** A column of a result. Its {@code type} is in the protocol's own numbers. */
public record Column(String name, int type) {
  /** No server allows more in a table. */
  public static final int MAX = 4096;

  private static final int MAX_NAME = 64;

  public Column {
    name = Scan.shorten(name, MAX_NAME);
  }

  /** About how many bytes of memory this holds. */
  public long cost() {
    return 32 + ChargedCache.cost(name);
  }

  public static long cost(List<Column> columns) {
    long cost = 0;
    for (Column column : columns) {
      cost += column.cost();
    }
    return cost;
  }
}
