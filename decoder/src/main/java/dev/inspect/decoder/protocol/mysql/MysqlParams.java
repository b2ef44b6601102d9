package dev.inspect.decoder.protocol.mysql;

import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.ByteReader;
import dev.inspect.decoder.message.parse.ChargedCache;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.protocol.sql.Prepared;
import dev.inspect.decoder.protocol.sql.SqlValue;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Reads the parameters of executions, and the attributes of queries. Their types are sent only when
 * they change.
 *
 * <pre>
 * | count, with attributes | a bit for each null | types follow 1 | type 2, name with attributes ... | value ...
 * </pre>
 */
final class MysqlParams {
  private static final int UNTYPED = -1;
  private static final int MAX_COUNT = 0xffff;

  /** Among an execution's flags: the count is there, even if the statement has no parameters. */
  private static final int COUNTED = 8;

  /** Among a bulk execution's. */
  private static final int SENDS_TYPES = 128;

  private static final List<SqlValue> UNREAD = List.of(SqlValue.bare("..."));

  private final MysqlConnection connection;

  /** By statement, the parameters whose values were sent ahead of the execution. */
  private final ChargedCache<String, BitSet> ahead;

  MysqlParams(Account account, MysqlConnection connection) {
    this.connection = connection;
    ahead = new ChargedCache<>(account);
  }

  static int[] untyped(int count) {
    int[] types = new int[Math.min(count, MAX_COUNT)];
    Arrays.fill(types, UNTYPED);
    return types;
  }

  void sentAhead(String statement, int index) {
    BitSet indexes = Objects.requireNonNullElseGet(ahead.get(statement), BitSet::new);
    indexes.set(index);
    ahead.put(statement, indexes, 128 + indexes.size() / 8);
  }

  /** Reads a query's attributes, if it has them: no statement has byte 1 in second place. */
  List<String> attributes(ByteReader in) throws Malformed {
    int sets = in.peek() == 0xfc ? 3 : 1;
    if (in.remaining() <= sets || in.data()[in.position() + sets] != 1) {
      return List.of();
    }
    connection.attributes = true;
    int[] types = untyped((int) Math.min(MysqlValues.number(in), 8L * in.remaining()));
    in.skip(1);
    List<String> lines = new ArrayList<>();
    List<SqlValue> values = types.length == 0 ? List.of() : read(in, types, lines, new BitSet());
    for (int i = 0; i < Math.min(lines.size(), values.size()); i++) {
      lines.set(i, "attribute " + lines.get(i) + ": " + values.get(i).text());
    }
    return lines;
  }

  /** Reads what follows an execution's statement, in whichever layout uses all its bytes. */
  List<SqlValue> execution(ByteReader in, Prepared statement) throws Malformed {
    boolean counted = (in.u8() & COUNTED) != 0 || connection.attributes;
    in.skip(4);
    BitSet absent = Objects.requireNonNullElseGet(ahead.get(statement.name), BitSet::new);
    ahead.remove(statement.name);
    if (!in.hasRemaining()) {
      return List.of();
    }
    List<SqlValue> values = attempt(in, statement, statement.types, counted, absent);
    values = values == null ? attempt(in, statement, statement.types, !counted, absent) : values;
    // Of a statement from before the capture, the count of parameters is sought too.
    for (int count = 1;
        values == null && statement.sql == null && count <= SqlValue.MAX_PARAMS;
        count++) {
      values = attempt(in, statement, untyped(count), false, absent);
    }
    return values == null ? UNREAD : values;
  }

  private @Nullable List<SqlValue> attempt(
      ByteReader all, Prepared statement, int[] known, boolean counted, BitSet absent) {
    ByteReader in =
        new ByteReader(Mysql.NAME, all.data(), all.position(), all.position() + all.remaining());
    try {
      long count = counted ? MysqlValues.number(in) : known.length;
      if (count < known.length || count > Math.min(MAX_COUNT, 8L * in.remaining())) {
        return null;
      }
      int[] types = untyped((int) count);
      System.arraycopy(known, 0, types, 0, known.length);
      List<SqlValue> values =
          count == 0 ? List.of() : read(in, types, counted ? new ArrayList<>() : null, absent);
      if (in.hasRemaining()) {
        return null;
      }
      // Attributes follow the statement's own parameters.
      int own = statement.sql == null ? types.length : known.length;
      statement.types = Arrays.copyOf(types, own);
      connection.changed(statement);
      return values.subList(0, Math.min(own, values.size()));
    } catch (Malformed e) {
      return null;
    }
  }

  /** Fills in {@code types} if they are sent, and {@code names} unless it is null. */
  private static List<SqlValue> read(
      ByteReader in, int[] types, @Nullable List<String> names, BitSet absent) throws Malformed {
    int nulls = in.skip((types.length + 7) / 8);
    if (in.u8() == 1) {
      for (int i = 0; i < types.length; i++) {
        types[i] = (int) in.little(2);
        if (names != null) {
          names.add(SqlValue.of(MysqlValues.counted(in)).text());
        }
      }
    }
    List<SqlValue> values = new ArrayList<>();
    for (int i = 0; i < types.length; i++) {
      boolean isNull = (in.data()[nulls + i / 8] >> (i % 8) & 1) != 0;
      keep(
          values,
          absent.get(i)
              ? SqlValue.bare("(sent ahead)")
              : isNull ? SqlValue.NULL : value(in, types[i]));
    }
    if (names != null) {
      names.subList(Math.min(values.size(), names.size()), names.size()).clear();
    }
    return values;
  }

  private static SqlValue value(ByteReader in, int type) throws Malformed {
    if (type == UNTYPED) {
      throw new Malformed(Mysql.NAME, "the type of a parameter was not seen");
    }
    return MysqlValues.binary(in, type);
  }

  private static void keep(List<SqlValue> values, SqlValue value) {
    if (values.size() < SqlValue.MAX_PARAMS) {
      values.add(value);
    }
  }

  /** Reads the first row of MariaDB's bulk execution, in which a byte precedes each value. */
  List<SqlValue> firstOfBulk(ByteReader in, Prepared statement) {
    List<SqlValue> values = new ArrayList<>();
    try {
      boolean typed = (in.little(2) & SENDS_TYPES) != 0;
      for (int i = 0; typed && i < statement.types.length; i++) {
        statement.types[i] = (int) in.little(2);
      }
      for (int type : statement.types) {
        int mark = in.u8();
        keep(
            values,
            mark == 0 ? value(in, type) : mark == 1 ? SqlValue.NULL : SqlValue.bare("DEFAULT"));
      }
    } catch (Malformed e) {
      return UNREAD;
    }
    if (in.hasRemaining()) {
      values.addAll(UNREAD);
    }
    return values;
  }
}
