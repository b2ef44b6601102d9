package dev.inspect.cli.options;

import java.util.List;
import java.util.function.Supplier;

/** Options that make no sense as given. The message is one line with the cause and the cure. */
public final class UsageException extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  private final transient List<String> details;

  public UsageException(String message) {
    this(message, List.of());
  }

  UsageException(String message, List<String> details) {
    super(message);
    this.details = details;
  }

  /** Lines to show under the message, already safe on a terminal. */
  public List<String> details() {
    return details;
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
