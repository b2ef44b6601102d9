package dev.inspect.spark.row;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.inspect.decoder.record.TypedRecord;
import dev.inspect.decoder.text.Buffer;
import java.sql.Timestamp;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.spark.sql.sources.And;
import org.apache.spark.sql.sources.EqualTo;
import org.apache.spark.sql.sources.Filter;
import org.apache.spark.sql.sources.GreaterThan;
import org.apache.spark.sql.sources.GreaterThanOrEqual;
import org.apache.spark.sql.sources.In;
import org.apache.spark.sql.sources.IsNotNull;
import org.apache.spark.sql.sources.IsNull;
import org.apache.spark.sql.sources.LessThan;
import org.apache.spark.sql.sources.LessThanOrEqual;
import org.apache.spark.sql.sources.Not;
import org.apache.spark.sql.sources.Or;
import org.apache.spark.sql.sources.StringStartsWith;
import org.jspecify.annotations.Nullable;

/**
 * Spark's filters on ports, addresses and time, tested on a record before it becomes a row. They
 * are exact, so Spark need not test again. SQL's third value needs no place here: each NOT is moved
 * down to the comparisons, and a comparison with null never holds, whether negated or not.
 */
public final class PushedFilter {
  private interface Term {
    boolean holds(FilterValues values);

    /** Whether it may hold for some record between two times, or for one without a time. */
    default boolean possible(long earliest, long latest) {
      return true;
    }
  }

  private record Junction(Term left, Term right, boolean both) implements Term {
    @Override
    public boolean holds(FilterValues values) {
      return left.holds(values) == both ? right.holds(values) : !both;
    }

    @Override
    public boolean possible(long earliest, long latest) {
      return left.possible(earliest, latest) == both ? right.possible(earliest, latest) : !both;
    }
  }

  private enum NumberColumn {
    SPORT,
    DPORT,
    TIME,
    TIME_NS;

    long of(FilterValues values) {
      return switch (this) {
        case SPORT -> values.source.port;
        case DPORT -> values.destination.port;
        case TIME, TIME_NS -> values.time == FilterValues.ABSENT ? values.time : scale(values.time);
      };
    }

    long scale(long nanos) {
      return this == TIME ? Math.floorDiv(nanos, 1000L) : nanos;
    }
  }

  /** A number is within two bounds, which are included, or is outside them. */
  private record Between(NumberColumn column, long low, long high, boolean within) implements Term {
    @Override
    public boolean holds(FilterValues values) {
      long value = column.of(values);
      return value != FilterValues.ABSENT && (low <= value && value <= high) == within;
    }

    @Override
    public boolean possible(long earliest, long latest) {
      if (column == NumberColumn.SPORT || column == NumberColumn.DPORT) {
        return true;
      }
      long first = column.scale(earliest);
      long last = column.scale(latest);
      return within ? low <= last && first <= high : first < low || high < last;
    }
  }

  private final List<Term> terms = new ArrayList<>();
  private final FilterValues values = new FilterValues();

  /** Takes filters that it {@link #supports}, all of which must hold. It serves one thread. */
  public PushedFilter(List<Filter> filters) {
    filters.forEach(filter -> terms.add(requireNonNull(compile(filter, true))));
  }

  public static boolean supports(Filter filter) {
    return compile(filter, true) != null;
  }

  public boolean test(TypedRecord record) {
    if (terms.isEmpty()) {
      return true;
    }
    values.load(record);
    for (int i = 0; i < terms.size(); i++) {
      if (!terms.get(i).holds(values)) {
        return false;
      }
    }
    return true;
  }

  /** Whether a record may pass if its time, in nanoseconds, is within these bounds or absent. */
  public boolean admits(long earliest, long latest) {
    return terms.stream().allMatch(term -> term.possible(earliest, latest));
  }

  /** Returns the term that holds where a filter is {@code wanted}, or null if there is none. */
  private static @Nullable Term compile(Filter filter, boolean wanted) {
    if (filter instanceof Not not) {
      return compile(not.child(), !wanted);
    }
    if (filter instanceof And and) {
      return join(compile(and.left(), wanted), compile(and.right(), wanted), wanted);
    }
    if (filter instanceof Or or) {
      return join(compile(or.left(), wanted), compile(or.right(), wanted), !wanted);
    }
    if (filter.references().length != 1) {
      return null;
    }
    return switch (filter.references()[0]) {
      case "src" -> address(filter, values -> values.source, wanted);
      case "dst" -> address(filter, values -> values.destination, wanted);
      case "sport" -> number(filter, NumberColumn.SPORT, wanted);
      case "dport" -> number(filter, NumberColumn.DPORT, wanted);
      case "time" -> number(filter, NumberColumn.TIME, wanted);
      case TableSchema.TIME_NS -> number(filter, NumberColumn.TIME_NS, wanted);
      default -> null;
    };
  }

  private static @Nullable Term join(@Nullable Term left, @Nullable Term right, boolean both) {
    return left == null || right == null ? null : new Junction(left, right, both);
  }

  private static @Nullable Term address(
      Filter filter, Function<FilterValues, FilterValues.End> column, boolean wanted) {
    if (filter instanceof IsNull || filter instanceof IsNotNull) {
      boolean absent = (filter instanceof IsNull) == wanted;
      return values -> (column.apply(values).length == 0) == absent;
    }
    Predicate<Buffer> test = textTest(filter);
    if (test == null) {
      return null;
    }
    return values -> {
      FilterValues.End end = column.apply(values);
      return end.length > 0 && test.test(end.text()) == wanted;
    };
  }

  private static @Nullable Predicate<Buffer> textTest(Filter filter) {
    if (filter instanceof StringStartsWith starts) {
      byte[] prefix = starts.value().getBytes(UTF_8);
      return text -> startsWith(text, prefix);
    }
    if (filter instanceof EqualTo equal && equal.value() instanceof String value) {
      byte[] whole = value.getBytes(UTF_8);
      return text -> text.size() == whole.length && startsWith(text, whole);
    }
    if (filter instanceof In in && Stream.of(in.values()).allMatch(String.class::isInstance)) {
      Set<Object> texts = new HashSet<>(List.of(in.values()));
      return text -> texts.contains(text.toString());
    }
    return null;
  }

  private static boolean startsWith(Buffer text, byte[] prefix) {
    return text.size() >= prefix.length
        && Arrays.equals(text.array(), 0, prefix.length, prefix, 0, prefix.length);
  }

  private static @Nullable Term number(Filter filter, NumberColumn column, boolean wanted) {
    if (filter instanceof IsNull || filter instanceof IsNotNull) {
      boolean absent = (filter instanceof IsNull) == wanted;
      return values -> (column.of(values) == FilterValues.ABSENT) == absent;
    }
    if (filter instanceof In in) {
      return among(in.values(), column, wanted);
    }
    if (filter instanceof EqualTo equal) {
      return between(column, equal.value(), equal.value(), wanted);
    }
    if (filter instanceof LessThanOrEqual most) {
      return between(column, Long.MIN_VALUE, most.value(), wanted);
    }
    if (filter instanceof GreaterThan more) {
      return between(column, Long.MIN_VALUE, more.value(), !wanted);
    }
    if (filter instanceof GreaterThanOrEqual least) {
      return between(column, least.value(), Long.MAX_VALUE, wanted);
    }
    return filter instanceof LessThan less
        ? between(column, less.value(), Long.MAX_VALUE, !wanted)
        : null;
  }

  private static @Nullable Term between(
      NumberColumn column, @Nullable Object low, @Nullable Object high, boolean within) {
    Long from = literal(low);
    Long to = literal(high);
    return from == null || to == null ? null : new Between(column, from, to, within);
  }

  private static @Nullable Term among(Object[] literals, NumberColumn column, boolean wanted) {
    long[] sorted = new long[literals.length];
    for (int i = 0; i < sorted.length; i++) {
      Long number = literal(literals[i]);
      if (number == null) {
        return null;
      }
      sorted[i] = number;
    }
    Arrays.sort(sorted);
    return values -> {
      long value = column.of(values);
      return value != FilterValues.ABSENT && (Arrays.binarySearch(sorted, value) >= 0) == wanted;
    };
  }

  /** A number as it is, and a time in microseconds. */
  private static @Nullable Long literal(@Nullable Object value) {
    if (value instanceof Timestamp stamp) {
      // Before 1900 this class and Spark differ on the offsets of zones, so Spark is left to it.
      return stamp.getTime() < 0 ? null : literal(stamp.toInstant());
    }
    if (value instanceof Instant instant) {
      return instant.getEpochSecond() * 1_000_000 + instant.getNano() / 1000;
    }
    return value instanceof Long number ? number : null;
  }
}
