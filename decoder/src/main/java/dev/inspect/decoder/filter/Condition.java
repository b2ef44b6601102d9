package dev.inspect.decoder.filter;

import dev.inspect.decoder.lookup.Accessor;
import dev.inspect.decoder.lookup.Values;
import java.util.List;
import java.util.function.Predicate;

/** Something that is true or false of the record in a filter's scope. */
interface Condition {
  boolean holds();

  /** A field is there; or, if {@code nonZero}, the result of arithmetic is not 0. */
  record Presence(Accessor field, boolean nonZero) implements Condition {
    @Override
    public boolean holds() {
      Values values = field.read();
      for (int i = 0; i < values.count(); i++) {
        if (!nonZero || !isZero(values.get(i))) {
          return true;
        }
      }
      return false;
    }

    private static boolean isZero(Values.Item value) {
      if (value.type().isNumeric()) {
        return value.number() == 0;
      }
      for (int i = 0; i < value.length(); i++) {
        if (value.data()[value.at() + i] != 0) {
          return false;
        }
      }
      return true;
    }
  }

  /** Any value of a field passes a test, or all do. Neither is so if it has none. */
  record Quantified(Accessor field, boolean all, Predicate<Values.Item> test) implements Condition {
    @Override
    public boolean holds() {
      Values values = field.read();
      for (int i = 0; i < values.count(); i++) {
        if (test.test(values.get(i)) != all) {
          return !all;
        }
      }
      return all && values.count() > 0;
    }
  }

  /** Any pair of two fields' values is in some order, or all are. */
  record Pairwise(Accessor left, Accessor right, boolean all, Comparison order)
      implements Condition {
    @Override
    public boolean holds() {
      Values these = left.read();
      Values those = right.read();
      for (int i = 0; i < these.count(); i++) {
        for (int j = 0; j < those.count(); j++) {
          if (order.holds(these.get(i), those.get(j), Comparison.ALL_BITS) != all) {
            return !all;
          }
        }
      }
      return all && these.count() > 0 && those.count() > 0;
    }
  }

  record Negation(Condition inner) implements Condition {
    @Override
    public boolean holds() {
      return !inner.holds();
    }
  }

  /** {@code and}, which a false part decides, or {@code or}, which a true one does. */
  record Chain(List<Condition> parts, boolean decisive) implements Condition {
    @Override
    public boolean holds() {
      for (int i = 0; i < parts.size(); i++) {
        if (parts.get(i).holds() == decisive) {
          return decisive;
        }
      }
      return !decisive;
    }
  }

  /** {@code xor} */
  record Parity(List<Condition> parts) implements Condition {
    @Override
    public boolean holds() {
      boolean odd = false;
      for (int i = 0; i < parts.size(); i++) {
        odd ^= parts.get(i).holds();
      }
      return odd;
    }
  }
}
