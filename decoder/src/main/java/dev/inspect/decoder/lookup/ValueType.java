package dev.inspect.decoder.lookup;

import dev.inspect.decoder.text.Reals;
import java.util.Set;
import java.util.stream.Collectors;

/** What a value is. The first five are held as numbers, and the next five as bytes. */
public enum ValueType {
  NUMBER("a number"),
  /** As {@link Reals#pack} gives it. */
  REAL("a real number"),
  /** In nanoseconds. */
  DURATION("a duration"),
  /** In nanoseconds since 1970. */
  TIME("a time"),
  /** 0 or 1. */
  FLAG("a flag"),
  IPV4("an IPv4 address"),
  IPV6("an IPv6 address"),
  MAC("a hardware address"),
  TEXT("text"),
  BYTES("bytes"),
  /** Something that is there, and has no value of its own. */
  OBJECT("an object");

  private final String phrase;

  ValueType(String phrase) {
    this.phrase = phrase;
  }

  public boolean isNumeric() {
    return compareTo(FLAG) <= 0;
  }

  public boolean hasBytes() {
    return !isNumeric() && this != OBJECT;
  }

  /** Names some types for a message: "a number or text". */
  public static String phrase(Set<ValueType> types) {
    return types.containsAll(Set.of(IPV4, IPV6))
        ? "an address"
        : types.stream().sorted().map(type -> type.phrase).collect(Collectors.joining(" or "));
  }
}
