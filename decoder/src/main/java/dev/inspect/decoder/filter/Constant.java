package dev.inspect.decoder.filter;

import dev.inspect.decoder.lookup.Accessor;
import dev.inspect.decoder.lookup.ValueType;
import dev.inspect.decoder.lookup.Values;
import dev.inspect.decoder.select.Network;
import java.util.Collections;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A written value, in each of the other side's types that it can be read as. */
final class Constant {
  private final Values readings = new Values();
  private int bits = Comparison.ALL_BITS;

  /** Reads a token as a value of {@code field}, or throws a {@link FilterException}. */
  Constant(Token token, Accessor field) {
    for (ValueType type : field.types()) {
      read(token, type, field);
    }
    if (readings.count() == 0) {
      throw new FilterException(token.quoted() + " is not " + expected(token, field), token);
    }
  }

  Values.Item first() {
    return readings.get(0);
  }

  /** Whether a value stands to this constant as {@code order} says. */
  boolean relates(Values.Item value, Comparison order) {
    for (int i = 0; i < readings.count(); i++) {
      if (readings.get(i).type() == value.type()) {
        return order.holds(
            value, readings.get(i), value.type() == ValueType.TEXT ? Comparison.ALL_BITS : bits);
      }
    }
    return order == Comparison.UNEQUAL;
  }

  private void read(Token token, ValueType type, Accessor field) {
    String text = token.text();
    boolean word = token.sort() == Token.Sort.WORD;
    switch (type) {
      case NUMBER -> {
        Integer named = field.words().get(text.toUpperCase(Locale.ROOT));
        Long number =
            named != null
                ? Long.valueOf(named)
                : token.sort() == Token.Sort.CHARACTER
                    ? Long.valueOf(text.charAt(0))
                    : Notation.number(text);
        if (number != null
            && (field.max() == Long.MAX_VALUE || (number >= 0 && number <= field.max()))) {
          readings.add(type, number);
        }
      }
      case REAL -> add(type, Notation.real(text));
      case DURATION -> add(type, Notation.duration(text));
      case TIME -> add(type, Notation.time(text));
      case FLAG -> add(type, Notation.flag(text));
      case IPV4, IPV6 -> network(type, text);
      case MAC -> {
        byte[] bytes = Notation.hex(text);
        add(type, bytes != null && bytes.length == 6 ? bytes : null);
      }
      case TEXT -> add(type, token.bytes());
      case BYTES -> add(type, word ? Notation.hex(text) : token.bytes());
      case OBJECT -> {}
    }
  }

  private void add(ValueType type, @Nullable Long number) {
    if (number != null) {
      readings.add(type, number);
    }
  }

  private void add(ValueType type, byte @Nullable [] bytes) {
    if (bytes != null) {
      readings.add(type, bytes, 0, bytes.length);
    }
  }

  private void network(ValueType type, String text) {
    Network network;
    try {
      network = Network.parse(text);
    } catch (IllegalArgumentException e) {
      return;
    }
    byte[] address = network.address();
    if ((address.length == 4) == (type == ValueType.IPV4)) {
      add(type, address);
      bits = network.bits();
    }
  }

  private static String expected(Token token, Accessor field) {
    Set<ValueType> types = field.types();
    if (field.max() < Long.MAX_VALUE && types.contains(ValueType.NUMBER)) {
      return "a number from 0 to " + field.max();
    }
    String form =
        switch (Collections.min(types)) {
          case NUMBER -> "write a whole one, such as 500, 0x1f or 1MB";
          case REAL -> "write 12, 0.5 or 1e6";
          case DURATION -> "write 0.2, 200ms or 5s";
          case TIME -> "write \"2030-01-31 14:00:00\" for local time, or end it with Z";
          case FLAG -> "write 1, 0, true or false";
          case IPV4 ->
              types.size() == 1 && token.text().contains(":")
                  ? "the names for IPv6 start with ipv6"
                  : "write 10.0.0.1 or 10.0.0.0/8; names are never looked up";
          case IPV6 -> "write ::1 or fd00::/8";
          case MAC -> "write 00:1b:21:3c:4d:5e";
          case TEXT, BYTES, OBJECT -> "write 47:45:54, or text in double quotes";
        };
    return ValueType.phrase(types) + ": " + form;
  }
}
