package dev.inspect.decoder.lookup;

import java.util.List;
import java.util.Map;
import java.util.Set;

/** Gives the values of a name, or of an expression, in the record that its scope holds. */
public abstract class Accessor {
  private final Set<ValueType> types;

  protected Accessor(Set<ValueType> types) {
    this.types = types;
  }

  protected Accessor(ValueType type) {
    this(Set.of(type));
  }

  /** The types that its values may have: nearly always one. */
  public final Set<ValueType> types() {
    return types;
  }

  /** Returns the values, which are valid until the scope's next record. */
  public abstract Values read();

  /** Whether it is a header with all that it carries, whose end Wireshark does not define. */
  public boolean isProtocol() {
    return false;
  }

  /** What a slice is cut from. Of most protocols, Wireshark 4.0 takes the header alone. */
  public Accessor sliced() {
    return this;
  }

  /** The most bytes that a value can have. */
  public int longest() {
    return Integer.MAX_VALUE;
  }

  /** Every text that it can have, or none if they are not known. */
  public List<String> choices() {
    return List.of();
  }

  /** The largest number that it can have. If that is known, it is never negative. */
  public long max() {
    return Long.MAX_VALUE;
  }

  /** The numbers that may be written as words, such as "tcp" for 6, by those words in capitals. */
  public Map<String, Integer> words() {
    return Map.of();
  }

  /** Whether it stands for a whole message or call, which can be searched. */
  public boolean isMessage() {
    return false;
  }
}
