package dev.inspect.cli.syntax;

import picocli.CommandLine.Model.ArgSpec;

/** An option that takes no value. */
public final class Flag {
  private final ArgSpec spec;

  Flag(ArgSpec spec) {
    this.spec = spec;
  }

  public boolean isSet() {
    return count() > 0;
  }

  /** How often it was given. It is at most 1, unless the flag is a counted one. */
  public int count() {
    Object value = spec.getValue();
    return value instanceof boolean[] uses ? uses.length : Boolean.TRUE.equals(value) ? 1 : 0;
  }
}
