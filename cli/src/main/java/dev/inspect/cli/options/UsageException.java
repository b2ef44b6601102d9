package dev.inspect.cli.options;

import java.util.function.Supplier;

/** Options that make no sense as given. The message is one line with the cause and the cure. */
public final class UsageException extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  public UsageException(String message) {
    super(message);
  }

  /** Throws unless {@code condition} holds. */
  public static void require(boolean condition, String message) {
    if (!condition) {
      throw new UsageException(message);
    }
  }

  /** Runs a parser of an option's value, whose complaint becomes a usage error. */
  public static <T> T parse(String option, Supplier<T> parser) {
    try {
      return parser.get();
    } catch (IllegalArgumentException e) {
      throw new UsageException(option + ": " + e.getMessage());
    }
  }
}
