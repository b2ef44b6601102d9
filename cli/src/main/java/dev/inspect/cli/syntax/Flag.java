package dev.inspect.cli.syntax;

/** An option that takes no value. */
public final class Flag {
  private final ValueBinding binding;

  Flag(ValueBinding binding) {
    this.binding = binding;
  }

  public boolean isSet() {
    return count() > 0;
  }

  /** How often it was given. It is at most 1, unless the flag is a counted one. */
  public int count() {
    Object value = binding.get();
    return value instanceof boolean[] uses ? uses.length : Boolean.TRUE.equals(value) ? 1 : 0;
  }
}
