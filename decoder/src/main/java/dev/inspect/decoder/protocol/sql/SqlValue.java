package dev.inspect.decoder.protocol.sql;

import dev.inspect.decoder.message.parse.ByteReader;
import dev.inspect.decoder.message.parse.ChargedCache;
import dev.inspect.decoder.message.parse.Scan;
import java.util.HexFormat;
import java.util.List;

/** A parameter or a cell as text, which is {@code quoted} if SQL would write it so. */
public record SqlValue(String text, boolean quoted) {
  public static final SqlValue NULL = bare("NULL");

  /** How many parameters of a statement are kept. */
  public static final int MAX_PARAMS = 64;

  private static final int MAX_BYTES = 256;

  public static SqlValue bare(Object value) {
    return new SqlValue(value.toString(), false);
  }

  public static SqlValue quoted(Object value) {
    return new SqlValue(value.toString(), true);
  }

  /** Reads the start of a value as text, or in hex if it is not text. */
  public static SqlValue of(ByteReader value) {
    byte[] data = value.data();
    int at = value.position();
    int end = at + value.remaining();
    int stop = Math.min(end, at + MAX_BYTES);
    while (stop < end && stop > at + MAX_BYTES - 3 && (data[stop] & 0xc0) == 0x80) {
      stop--;
    }
    String more = stop < end ? "..." : "";
    return Scan.isText(data, at, stop)
        ? quoted(Scan.string(data, at, stop) + more)
        : bare("0x" + HexFormat.of().formatHex(data, at, stop) + more);
  }

  /** The same text, known to be a number or the like. */
  public SqlValue unquoted() {
    return bare(text);
  }

  String literal() {
    return quoted ? "'" + text.replace("'", "''") + "'" : text;
  }

  static List<String> texts(List<SqlValue> values) {
    return values.stream().map(SqlValue::text).toList();
  }

  /** About how many bytes of memory some values hold. */
  public static long cost(List<SqlValue> values) {
    long cost = 64;
    for (SqlValue value : values) {
      cost += 32 + ChargedCache.cost(value.text);
    }
    return cost;
  }
}
