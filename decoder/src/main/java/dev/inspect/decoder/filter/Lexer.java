package dev.inspect.decoder.filter;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Cuts an expression into tokens. */
final class Lexer {
  /** Longer ones come before their prefixes. */
  private static final List<String> SYMBOLS =
      List.of(
          "===", "!==", "==", "!=", "~=", ">=", "<=", "&&", "||", "^^", "..", ">", "<", "~", "!",
          "&", "(", ")", "{", "}", ",", "+", "*", "%", "#");

  private final String text;
  private int at;

  Lexer(String text) {
    this.text = text;
  }

  Token next() {
    while (at < text.length() && Character.isWhitespace(text.charAt(at))) {
      at++;
    }
    int start = at;
    if (at == text.length()) {
      return new Token(Token.Sort.END, "", at, at + 1);
    }
    char first = text.charAt(at);
    boolean raw = (first == 'r' || first == 'R') && text.startsWith("\"", at + 1);
    if (raw || first == '"' || first == '\'') {
      return quoted(raw);
    } else if (first == '[') {
      at = text.indexOf(']', at) + 1;
      if (at == 0) {
        throw fault("this [ is never closed", start, start + 1);
      }
      return new Token(Token.Sort.SLICE, text.substring(start + 1, at - 1), start, at);
    }
    for (String symbol : SYMBOLS) {
      if (text.startsWith(symbol, at)) {
        at += symbol.length();
        return new Token(Token.Sort.SYMBOL, symbol.equals("~=") ? "!==" : symbol, start, at);
      }
    }
    return word();
  }

  private Token word() {
    int start = at;
    while (at < text.length() && inWord(text.charAt(at)) && !text.startsWith("..", at)) {
      at++;
    }
    if (at == start) {
      char found = text.charAt(at);
      throw fault(
          found == '='
              ? "write == to compare"
              : found == '|'
                  ? "write || or 'or'"
                  : "'" + found + "' means nothing here: put text in double quotes",
          start,
          start + 1);
    }
    String word = text.substring(start, at);
    String symbol = symbol(word);
    return new Token(
        symbol == null ? Token.Sort.WORD : Token.Sort.SYMBOL,
        symbol == null ? word : symbol,
        start,
        at);
  }

  private static boolean inWord(char c) {
    return Character.isLetterOrDigit(c) || "_.:/-".indexOf(c) >= 0;
  }

  private static @Nullable String symbol(String word) {
    return switch (word) {
      case "and", "AND" -> "&&";
      case "or", "OR" -> "||";
      case "xor", "XOR" -> "^^";
      case "not", "NOT" -> "!";
      case "eq", "any_eq" -> "==";
      case "ne", "all_ne" -> "!=";
      case "all_eq" -> "===";
      case "any_ne" -> "!==";
      case "gt" -> ">";
      case "ge" -> ">=";
      case "lt" -> "<";
      case "le" -> "<=";
      case "matches" -> "~";
      case "bitwise_and", "bitand" -> "&";
      case "in", "contains", "any", "all", "-", "/" -> word;
      default -> null;
    };
  }

  private Token quoted(boolean raw) {
    int start = at;
    at += raw ? 1 : 0;
    char quote = text.charAt(at++);
    StringBuilder bytes = new StringBuilder();
    while (at < text.length() && text.charAt(at) != quote) {
      if (text.charAt(at) != '\\' || at + 1 == text.length()) {
        character(bytes);
      } else if (raw) {
        at += text.charAt(at + 1) == quote ? 1 : 0;
        if (text.startsWith("\\\\", at)) {
          character(bytes);
        }
        character(bytes);
      } else {
        escape(bytes);
      }
    }
    if (at++ == text.length()) {
      throw fault("this " + quote + " is never closed", start, start + 1);
    }
    // Single quotes around several characters are what a shell's double quotes leave room for.
    boolean single = quote == '\'' && bytes.length() == 1;
    return new Token(
        single ? Token.Sort.CHARACTER : Token.Sort.STRING, bytes.toString(), start, at);
  }

  private void character(StringBuilder bytes) {
    int codePoint = text.codePointAt(at);
    at += Character.charCount(codePoint);
    append(codePoint, bytes);
  }

  private static void append(int codePoint, StringBuilder bytes) {
    bytes.append(new String(Character.toString(codePoint).getBytes(UTF_8), ISO_8859_1));
  }

  /** C's escapes. Any other keeps its backslash, for a regular expression to read. */
  private void escape(StringBuilder bytes) {
    char letter = text.charAt(at + 1);
    int simple = "abfnrtv\\\"'".indexOf(letter);
    if (simple >= 0) {
      bytes.append("\007\b\f\n\r\t\013\\\"'".charAt(simple));
      at += 2;
    } else if (letter == 'x') {
      bytes.append((char) digits(2, 16, 2, 0xff));
    } else if (letter >= '0' && letter <= '7') {
      bytes.append((char) digits(1, 8, 3, 0xff));
    } else if (letter == 'u' || letter == 'U') {
      append(digits(2, 16, letter == 'u' ? 4 : 8, Character.MAX_CODE_POINT), bytes);
    } else {
      character(bytes);
    }
  }

  private int digits(int skip, int radix, int most, int max) {
    int start = at;
    at += skip;
    long value = 0;
    while (at < Math.min(text.length(), start + skip + most)
        && Character.digit(text.charAt(at), radix) >= 0) {
      value = value * radix + Character.digit(text.charAt(at++), radix);
    }
    if (at == start + skip || value > max) {
      throw fault("this escape is no character: write one such as \\x1b", start, at);
    }
    return (int) value;
  }

  private static FilterException fault(String message, int start, int end) {
    return new FilterException(message, new Token(Token.Sort.WORD, "", start, end));
  }
}
