package dev.inspect.cli.syntax;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.IGetter;
import picocli.CommandLine.Model.ISetter;

/** Where picocli puts an argument's value. It is null until one is given. */
@SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"}) // picocli's signatures.
final class ValueBinding implements IGetter, ISetter {
  private @Nullable Object value;

  @Override
  public <T> @Nullable T get() {
    return (T) value;
  }

  @Override
  public <T> T set(T given) {
    value = given;
    return given;
  }
}
