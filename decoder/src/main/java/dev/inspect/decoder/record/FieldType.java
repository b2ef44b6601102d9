package dev.inspect.decoder.record;

import java.util.Locale;

/** The kinds of value that a field can hold. */
public enum FieldType {
  NUMBER,
  /** A finite number that need not be whole. */
  REAL,
  /** Nanoseconds in a record, and seconds in JSON. */
  DURATION,
  /** Nanoseconds since 1970 in a record, and UTC in JSON. */
  TIME,
  /** An IP or a hardware address. */
  ADDRESS,
  TEXT,
  /** Hex in JSON. */
  BYTES,
  FLAG,
  LIST,
  OBJECT;

  public String word() {
    return name().toLowerCase(Locale.ROOT);
  }
}
