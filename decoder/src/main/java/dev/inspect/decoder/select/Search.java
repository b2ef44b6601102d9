package dev.inspect.decoder.select;

/**
 * What {@code --grep} looks for.
 *
 * @param hex whether the pattern is bytes in hex, and not an RE2 expression
 */
public record Search(String pattern, boolean hex, boolean ignoreCase, boolean invert) {
  /**
   * Makes a search for one user, as each holds the place of its last match; or throws an {@link
   * IllegalArgumentException} that says what to fix.
   */
  public Grep compile() {
    return hex ? Grep.hex(pattern, invert) : Grep.regex(pattern, ignoreCase, invert);
  }
}
