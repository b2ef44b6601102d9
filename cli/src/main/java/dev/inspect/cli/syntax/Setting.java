package dev.inspect.cli.syntax;

import picocli.CommandLine.Model.ArgSpec;

/** An option or operand that always has a value: the one that was given last, or its default. */
public final class Setting<T> {
  final ArgSpec spec;
  private final T usual;

  Setting(ArgSpec spec, T usual) {
    this.spec = spec;
    this.usual = usual;
  }

  public T get() {
    T value = spec.getValue();
    return value == null ? usual : value;
  }
}
