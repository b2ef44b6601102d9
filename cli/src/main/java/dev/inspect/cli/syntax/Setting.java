package dev.inspect.cli.syntax;

/** An option or operand that always has a value: the one that was given last, or its default. */
public final class Setting<T> {
  final ValueBinding binding;
  private final T usual;

  Setting(ValueBinding binding, T usual) {
    this.binding = binding;
    this.usual = usual;
  }

  public T get() {
    T value = binding.get();
    return value == null ? usual : value;
  }
}
