package dev.inspect.cli.syntax;

import java.util.List;
import picocli.CommandLine.Model.IGetter;
import picocli.CommandLine.Model.ISetter;

/** Has picocli add to a list of ours, which it would otherwise replace at an option's first use. */
@SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"}) // picocli's signatures.
final class ListBinding implements IGetter, ISetter {
  private final List<Object> values;

  ListBinding(List<?> values) {
    this.values = (List<Object>) values;
  }

  @Override
  public <T> T get() {
    return (T) values;
  }

  @Override
  @SuppressWarnings("ReferenceEquality") // At later uses picocli adds to the list that it got.
  public <T> T set(T more) {
    if (more != values) {
      values.addAll((List<?>) more);
    }
    return more;
  }
}
