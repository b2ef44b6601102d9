package dev.inspect.decoder.filter;

import dev.inspect.decoder.lookup.FieldScope;
import dev.inspect.decoder.lookup.PacketHistory;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.RecordSink;
import dev.inspect.decoder.record.TypedRecord;
import dev.inspect.decoder.view.View;
import java.util.function.Predicate;

/** A compiled expression. It holds the values of the record in hand, so it serves one thread. */
public final class Filter implements Predicate<TypedRecord> {
  /** The most characters that an expression may have. */
  public static final int MAX_LENGTH = 16_384;

  /** How deep its brackets, negations and arithmetic may nest. */
  public static final int MAX_DEPTH = 64;

  private final FieldScope scope;
  private final Condition condition;

  private Filter(FieldScope scope, Condition condition) {
    this.scope = scope;
    this.condition = condition;
  }

  /**
   * Compiles an expression for the records of a view, or throws a {@link FilterException}. If it
   * {@link #dependsOnEarlierPackets}, the caller shows every packet to {@code history}.
   */
  public static Filter compile(String expression, View view, PacketHistory history) {
    FieldScope scope = new FieldScope(view, history);
    return new Filter(scope, new FilterCompiler(scope).condition(FilterParser.parse(expression)));
  }

  @Override
  public boolean test(TypedRecord record) {
    scope.load(record);
    return condition.holds();
  }

  /** Whether it reads a top-level field, as {@link RecordSink#reads}. */
  public boolean reads(Field field) {
    return scope.reads(field);
  }

  /**
   * Whether its answer depends on the packets before, of other flows too, as that of {@code
   * tcp.stream} does. Such a filter cannot be run on a part of a capture.
   */
  public boolean dependsOnEarlierPackets() {
    return scope.usesHistory();
  }
}
