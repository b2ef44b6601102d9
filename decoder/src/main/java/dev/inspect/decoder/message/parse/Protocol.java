package dev.inspect.decoder.message.parse;

import dev.inspect.decoder.record.Schema;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The descriptor of an application protocol: all that {@code --as}, the help, the catalogue of
 * fields and the tests know of it. Its subtypes say what it runs on. The packet view makes every
 * descriptor, so a codec library must be named only in the classes that read.
 */
public interface Protocol {
  /** The name in records and in {@code --as}. */
  String name();

  /** Other names that {@code --as} takes. */
  default List<String> aliases() {
    return List.of();
  }

  /** How {@code --as} may be written, for the help. The first must work as it stands. */
  default List<String> forms() {
    return List.of(name());
  }

  /**
   * Returns the protocol that a value of {@code --as} asks for, or null if it is not this one.
   * Throws an {@link IllegalArgumentException} if it is, and is written wrongly.
   */
  default @Nullable Protocol configure(String text) {
    String word = text.toLowerCase(Locale.ROOT);
    return word.equals(name()) || aliases().contains(word) ? this : null;
  }

  /** The values of {@code protocol} in its messages. */
  default List<String> recordNames() {
    return List.of(name());
  }

  /** The fields that its messages have beside those of every message. */
  Schema fields();
}
