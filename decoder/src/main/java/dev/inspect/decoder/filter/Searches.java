package dev.inspect.decoder.filter;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inspect.decoder.lookup.Accessor;
import dev.inspect.decoder.lookup.ValueType;
import dev.inspect.decoder.select.Grep;
import dev.inspect.decoder.text.Finder;
import dev.inspect.decoder.text.Utf8;
import java.util.HexFormat;

/** The right side of {@code contains} and of {@code matches}. */
final class Searches {
  private Searches() {}

  static Finder contains(Token token, Accessor field) {
    boolean text = field.isMessage() || field.types().contains(ValueType.TEXT);
    byte[] bytes =
        text || token.sort() != Token.Sort.WORD ? token.bytes() : Notation.hex(token.text());
    if (bytes == null || bytes.length == 0) {
      throw new FilterException(
          token.quoted() + " is nothing to look for: write 47:45:54, or text in double quotes",
          token);
    }
    return Grep.hex(HexFormat.of().formatHex(bytes), false).finder();
  }

  static Finder matches(Token token) {
    if (token.sort() == Token.Sort.WORD) {
      throw new FilterException("put the regular expression in double quotes", token);
    }
    byte[] bytes = token.bytes();
    StringBuilder regex = new StringBuilder();
    if (Utf8.isValid(bytes, 0, bytes.length)) {
      regex.append(new String(bytes, UTF_8));
    } else {
      for (byte b : bytes) {
        regex.append(b < 0 ? "\\x" + HexFormat.of().toHexDigits(b) : String.valueOf((char) b));
      }
    }
    try {
      Finder finder = Grep.regex(regex.toString(), true, false).finder();
      // Anchors are the value's ends, and not those of each line as in a search of payloads.
      boolean anchored = regex.indexOf("^") >= 0 || regex.indexOf("$") >= 0;
      return anchored ? Grep.regex("(?-m)" + regex, true, false).finder() : finder;
    } catch (IllegalArgumentException e) {
      throw new FilterException(String.valueOf(e.getMessage()), token);
    }
  }
}
