package dev.inspect.decoder.filter;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

/**
 * A piece of an expression, and where it is.
 *
 * @param text of a string, its bytes, one in each character; of a slice, what the brackets hold
 */
record Token(Token.Sort sort, String text, int start, int end) {
  enum Sort {
    /** A name, a number, an address: what it is depends on where it stands. */
    WORD,
    STRING,
    /** Such as {@code 'a'}. */
    CHARACTER,
    /** An operator or a bracket, in its one spelling. */
    SYMBOL,
    SLICE,
    END
  }

  boolean is(String symbol) {
    return sort == Sort.SYMBOL && text.equals(symbol);
  }

  byte[] bytes() {
    return text.getBytes(sort == Sort.WORD ? UTF_8 : ISO_8859_1);
  }

  /** How a message names it. */
  String quoted() {
    return switch (sort) {
      case END -> "the end";
      case STRING -> '"' + new String(bytes(), UTF_8) + '"';
      case SLICE -> "[" + text + "]";
      default -> "'" + text + "'";
    };
  }
}
