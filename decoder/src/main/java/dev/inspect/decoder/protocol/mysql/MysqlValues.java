package dev.inspect.decoder.protocol.mysql;

import dev.inspect.decoder.message.parse.ByteReader;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.protocol.sql.Column;
import dev.inspect.decoder.protocol.sql.SqlValue;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Reads numbers, columns and rows. A type has its code in the low byte, and a flag above it. */
final class MysqlValues {
  private static final int UNSIGNED = 0x8000;
  private static final int NULL_MARK = 0xfb;

  private static final int DECIMAL = 0;
  private static final int TINY = 1;
  private static final int SHORT = 2;
  private static final int LONG = 3;
  private static final int FLOAT = 4;
  private static final int DOUBLE = 5;
  private static final int NULL = 6;
  private static final int TIMESTAMP = 7;
  private static final int LONGLONG = 8;
  private static final int INT24 = 9;
  private static final int DATE = 10;
  private static final int TIME = 11;
  private static final int DATETIME = 12;
  private static final int YEAR = 13;
  private static final int NEW_DECIMAL = 246;

  /** The length of the fixed part of a column's definition, and a flag in it. */
  private static final int FIXED = 12;

  private static final int COLUMN_UNSIGNED = 32;

  private MysqlValues() {}

  /** Reads a number whose first byte is itself, or says how many follow. */
  static long number(ByteReader in) throws Malformed {
    int first = in.u8();
    long value = first < 0xfc ? first : in.little(first == 0xfc ? 2 : first == 0xfd ? 3 : 8);
    return value < 0 ? Long.MAX_VALUE : value;
  }

  static ByteReader counted(ByteReader in) throws Malformed {
    return in.slice(number(in));
  }

  static Column column(ByteReader in) throws Malformed {
    if (!counted(in).rest().equals("def")) {
      // Before 4.1 the table came first, and all values were text.
      return new Column(counted(in).rest(), 0);
    }
    for (int i = 0; i < 3; i++) {
      counted(in);
    }
    String name = counted(in).rest();
    counted(in);
    // MariaDB may put more about the type before the fixed part, and it may be as long as that.
    if (in.peek() != FIXED || in.remaining() == 2 * (FIXED + 1)) {
      counted(in);
    }
    if (in.remaining() <= FIXED) {
      return new Column(name, 0);
    }
    in.skip(7);
    return new Column(name, in.u8() | ((in.u8() & COLUMN_UNSIGNED) == 0 ? 0 : UNSIGNED));
  }

  static List<SqlValue> textRow(ByteReader in, List<Column> columns) throws Malformed {
    List<SqlValue> row = new ArrayList<>();
    for (int i = 0; i < columns.size(); i++) {
      if (in.peek() == NULL_MARK) {
        in.skip(1);
        row.add(SqlValue.NULL);
      } else {
        row.add(SqlValue.of(counted(in)));
      }
    }
    return row;
  }

  /** A zero, a bit for each null from the third on, and the other values. */
  static List<SqlValue> binaryRow(ByteReader in, List<Column> columns) throws Malformed {
    int nulls = in.skip(1 + (columns.size() + 9) / 8) + 1;
    List<SqlValue> row = new ArrayList<>();
    for (int i = 0; i < columns.size(); i++) {
      boolean isNull = (in.data()[nulls + (i + 2) / 8] >> ((i + 2) % 8) & 1) != 0;
      row.add(isNull ? SqlValue.NULL : binary(in, columns.get(i).type()));
    }
    return row;
  }

  static SqlValue binary(ByteReader in, int type) throws Malformed {
    return switch (type & 0xff) {
      case NULL -> SqlValue.NULL;
      case TINY -> integer(in, 1, type);
      case SHORT, YEAR -> integer(in, 2, type);
      case LONG, INT24 -> integer(in, 4, type);
      case LONGLONG -> integer(in, 8, type);
      case FLOAT -> SqlValue.bare(Float.intBitsToFloat((int) in.little(4)));
      case DOUBLE -> SqlValue.bare(Double.longBitsToDouble(in.little(8)));
      case DATE, DATETIME, TIMESTAMP -> SqlValue.quoted(date(counted(in), (type & 0xff) != DATE));
      case TIME -> SqlValue.quoted(time(counted(in)));
      case DECIMAL, NEW_DECIMAL -> SqlValue.of(counted(in)).unquoted();
      default -> SqlValue.of(counted(in));
    };
  }

  private static SqlValue integer(ByteReader in, int width, int type) throws Malformed {
    long bits = in.little(width);
    int spare = Long.SIZE - 8 * width;
    return SqlValue.bare(
        (type & UNSIGNED) != 0
            ? Long.toUnsignedString(bits)
            : String.valueOf(bits << spare >> spare));
  }

  /** The last parts of a date or a time are left out if they are zero. */
  private static long part(ByteReader in, int width) throws Malformed {
    return in.hasRemaining() ? in.little(width) : 0;
  }

  private static String date(ByteReader in, boolean timed) throws Malformed {
    String day =
        String.format(Locale.ROOT, "%04d-%02d-%02d", part(in, 2), part(in, 1), part(in, 1));
    return timed ? day + " " + clock(in, 0) : day;
  }

  private static String time(ByteReader in) throws Malformed {
    return (part(in, 1) == 0 ? "" : "-") + clock(in, part(in, 4));
  }

  private static String clock(ByteReader in, long days) throws Malformed {
    String whole =
        String.format(
            Locale.ROOT, "%02d:%02d:%02d", 24 * days + part(in, 1), part(in, 1), part(in, 1));
    long micros = part(in, 4);
    return micros == 0 ? whole : String.format(Locale.ROOT, "%s.%06d", whole, micros);
  }
}
