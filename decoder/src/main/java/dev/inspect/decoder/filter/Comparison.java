package dev.inspect.decoder.filter;

import dev.inspect.decoder.lookup.ValueType;
import dev.inspect.decoder.lookup.Values;
import java.util.Arrays;

/** How two values may be ordered. Values of different types are only ever unequal. */
enum Comparison {
  EQUAL,
  UNEQUAL,
  LESS,
  AT_MOST,
  GREATER,
  AT_LEAST;

  static final int ALL_BITS = -1;

  static Comparison of(String symbol) {
    return switch (symbol) {
      case "==", "===" -> EQUAL;
      case "!=", "!==" -> UNEQUAL;
      case "<" -> LESS;
      case "<=" -> AT_MOST;
      case ">" -> GREATER;
      default -> AT_LEAST;
    };
  }

  /** The same relation, said from the other side. */
  Comparison mirrored() {
    return switch (this) {
      case LESS -> GREATER;
      case AT_MOST -> AT_LEAST;
      case GREATER -> LESS;
      case AT_LEAST -> AT_MOST;
      case EQUAL, UNEQUAL -> this;
    };
  }

  static boolean comparable(ValueType one, ValueType other) {
    return one == other
        ? one != ValueType.OBJECT
        : one.hasBytes()
            && other.hasBytes()
            && (one == ValueType.BYTES || other == ValueType.BYTES);
  }

  /** {@code bits} is the length of a network's prefix, or {@link #ALL_BITS}. */
  boolean holds(Values.Item left, Values.Item right, int bits) {
    if (!comparable(left.type(), right.type())) {
      return this == UNEQUAL;
    }
    int order = compare(left, right, bits);
    return switch (this) {
      case EQUAL -> order == 0;
      case UNEQUAL -> order != 0;
      case LESS -> order < 0;
      case AT_MOST -> order <= 0;
      case GREATER -> order > 0;
      case AT_LEAST -> order >= 0;
    };
  }

  private static int compare(Values.Item left, Values.Item right, int bits) {
    if (left.type().isNumeric()) {
      return Long.compare(left.number(), right.number());
    }
    if (bits != ALL_BITS) {
      for (int i = 0; 8 * i < bits; i++) {
        int mask = 0xff00 >> Math.min(8, bits - 8 * i) & 0xff;
        int order = (left.data()[left.at() + i] & mask) - (right.data()[right.at() + i] & mask);
        if (order != 0) {
          return order;
        }
      }
      return 0;
    }
    // In Wireshark the shorter of two byte strings is the lesser, but not so of two texts.
    if (left.length() != right.length() && left.type() != ValueType.TEXT) {
      return left.length() - right.length();
    }
    return Arrays.compareUnsigned(
        left.data(),
        left.at(),
        left.at() + left.length(),
        right.data(),
        right.at(),
        right.at() + right.length());
  }
}
