package dev.inspect.cli.syntax;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.ArgSpec;

/** An option with one value and no default. If it is given twice, the last value holds. */
public final class Option<T> {
  private final ArgSpec spec;

  Option(ArgSpec spec) {
    this.spec = spec;
  }

  public boolean given() {
    return orNull() != null;
  }

  /** The value of an option that is {@link #given}. */
  public T get() {
    return requireNonNull(orNull());
  }

  public @Nullable T orNull() {
    return spec.getValue();
  }

  public T orElse(T otherwise) {
    return given() ? get() : otherwise;
  }
}
