package dev.inspect.cli.syntax;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/** An option with one value and no default. If it is given twice, the last value holds. */
public final class Option<T> {
  private final ValueBinding binding;

  Option(ValueBinding binding) {
    this.binding = binding;
  }

  public boolean given() {
    return orNull() != null;
  }

  /** The value of an option that is {@link #given}. */
  public T get() {
    return requireNonNull(orNull());
  }

  public @Nullable T orNull() {
    return binding.get();
  }

  public T orElse(T otherwise) {
    return given() ? get() : otherwise;
  }
}
