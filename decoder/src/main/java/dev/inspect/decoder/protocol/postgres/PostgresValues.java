package dev.inspect.decoder.protocol.postgres;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.message.parse.ByteReader;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.protocol.sql.Column;
import dev.inspect.decoder.protocol.sql.SqlValue;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Reads columns, parameters and rows. Types are the OIDs of {@code pg_type}. */
final class PostgresValues {
  static final byte[] ALL_TEXT = {};

  private static final int BOOL = 16;
  private static final int INT8 = 20;
  private static final int INT2 = 21;
  private static final int INT4 = 23;
  private static final int OID = 26;
  private static final int FLOAT4 = 700;
  private static final int FLOAT8 = 701;
  private static final int DATE = 1082;
  private static final int TIME = 1083;
  private static final int TIMESTAMP = 1114;
  private static final int TIMESTAMPTZ = 1184;
  private static final int NUMERIC = 1700;
  private static final int UNIQUE_ID = 2950;
  private static final int JSONB = 3802;
  private static final LocalDate EPOCH = LocalDate.of(2000, 1, 1);

  /** The bytes of a column's description after its name, and where its type is among them. */
  private static final int COLUMN = 18;

  private static final int COLUMN_TYPE = 6;

  /** A numeric with more digits than this is left in hex. */
  private static final int MAX_DIGITS = 256;

  private PostgresValues() {}

  /** Reads as much of a RowDescription as there is. */
  static List<Column> columns(ByteReader in) throws Malformed {
    List<Column> columns = new ArrayList<>();
    in.skip(Math.min(2, in.remaining()));
    for (String name = in.terminated();
        in.remaining() >= COLUMN && columns.size() < Column.MAX;
        name = in.terminated()) {
      columns.add(new Column(name, Wire.i32(in.data(), in.skip(COLUMN) + COLUMN_TYPE)));
    }
    return columns;
  }

  /** Reads the types of as many parameters as are kept. */
  static int[] types(ByteReader in) throws Malformed {
    int[] types = new int[Math.min(Math.min(in.u16(), in.remaining() / 4), SqlValue.MAX_PARAMS)];
    for (int i = 0; i < types.length; i++) {
      types[i] = (int) in.u32();
    }
    return types;
  }

  static byte[] formats(ByteReader in) throws Malformed {
    ByteReader codes = in.slice(2L * in.u16());
    byte[] formats = codes.hasRemaining() ? new byte[codes.remaining() / 2] : ALL_TEXT;
    for (int i = 0; i < formats.length; i++) {
      formats[i] = (byte) codes.u16();
    }
    return formats;
  }

  /** No format means text, and one applies to every value. */
  static boolean isBinary(byte[] formats, int index) {
    return formats.length > 0 && formats[Math.min(index, formats.length - 1)] != 0;
  }

  static List<SqlValue> row(ByteReader in, List<Column> columns, byte[] formats) throws Malformed {
    List<SqlValue> row = new ArrayList<>();
    for (int i = 0, count = Math.min(in.u16(), Column.MAX); i < count; i++) {
      row.add(read(in, i < columns.size() ? columns.get(i).type() : 0, isBinary(formats, i)));
    }
    return row;
  }

  static SqlValue read(ByteReader in, int type, boolean binary) throws Malformed {
    int length = (int) in.u32();
    if (length == -1) {
      return SqlValue.NULL;
    }
    ByteReader value = in.slice(length);
    if (!binary) {
      SqlValue text = SqlValue.of(value);
      return switch (type) {
        case INT2, INT4, INT8, OID, FLOAT4, FLOAT8, NUMERIC -> text.unquoted();
        default -> text;
      };
    }
    SqlValue known = length == width(type, length) ? binary(value, type) : null;
    return known != null ? known : SqlValue.of(value);
  }

  private static int width(int type, int length) {
    return switch (type) {
      case BOOL -> 1;
      case INT2 -> 2;
      case INT4, OID, FLOAT4, DATE -> 4;
      case INT8, FLOAT8, TIME, TIMESTAMP, TIMESTAMPTZ -> 8;
      case UNIQUE_ID -> 16;
      case NUMERIC -> Math.max(8, length);
      case JSONB -> Math.max(1, length);
      default -> -1;
    };
  }

  private static @Nullable SqlValue binary(ByteReader in, int type) throws Malformed {
    return switch (type) {
      case BOOL -> SqlValue.bare(in.u8() != 0);
      case INT2 -> SqlValue.bare((short) in.u16());
      case INT4 -> SqlValue.bare((int) in.u32());
      case OID -> SqlValue.bare(in.u32());
      case INT8 -> SqlValue.bare(in.i64());
      case FLOAT4 -> SqlValue.bare(Float.intBitsToFloat((int) in.u32()));
      case FLOAT8 -> SqlValue.bare(Double.longBitsToDouble(in.i64()));
      case DATE -> SqlValue.quoted(date((int) in.u32()));
      case TIME -> SqlValue.quoted(LocalTime.MIDNIGHT.plus(in.i64(), ChronoUnit.MICROS));
      case TIMESTAMP, TIMESTAMPTZ -> SqlValue.quoted(timestamp(in.i64(), type == TIMESTAMPTZ));
      case UNIQUE_ID -> SqlValue.quoted(new UUID(in.i64(), in.i64()));
      case JSONB -> {
        in.skip(1);
        yield SqlValue.of(in);
      }
      default ->
          numeric(
              new ByteReader(
                  Postgres.NAME, in.data(), in.position(), in.position() + in.remaining()));
    };
  }

  private static String date(int days) {
    return days == Integer.MAX_VALUE
        ? "infinity"
        : days == Integer.MIN_VALUE ? "-infinity" : EPOCH.plusDays(days).toString();
  }

  private static String timestamp(long micros, boolean zoned) {
    if (micros == Long.MAX_VALUE || micros == Long.MIN_VALUE) {
      return micros < 0 ? "-infinity" : "infinity";
    }
    String text =
        DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(
            EPOCH.atStartOfDay().plus(micros, ChronoUnit.MICROS));
    return text.replace('T', ' ') + (zoned ? "+00" : "");
  }

  /** Digits in base 10,000, after their count, the first one's weight, a sign and a scale. */
  private static @Nullable SqlValue numeric(ByteReader in) throws Malformed {
    int count = in.u16();
    int weight = (short) in.u16();
    int sign = in.u16();
    int scale = in.u16();
    if (sign >= 0xc000) {
      return SqlValue.quoted(sign == 0xc000 ? "NaN" : sign == 0xd000 ? "Infinity" : "-Infinity");
    } else if (in.remaining() != 2 * count || 4 * (count + Math.abs(weight)) + scale > MAX_DIGITS) {
      return null;
    }
    BigInteger digits = BigInteger.ZERO;
    while (in.hasRemaining()) {
      digits = digits.multiply(BigInteger.valueOf(10_000)).add(BigInteger.valueOf(in.u16()));
    }
    BigDecimal value =
        new BigDecimal(sign == 0 ? digits : digits.negate(), 4 * (count - weight - 1));
    return SqlValue.bare(value.setScale(scale, RoundingMode.DOWN).toPlainString());
  }
}
