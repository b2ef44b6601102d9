package dev.inspect.decoder.protocol.sql;

import dev.inspect.decoder.message.parse.ChargedCache;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.message.parse.Secrets;
import dev.inspect.decoder.protocol.sql.SqlLexer.Token;

/**
 * The text of one or more statements.
 *
 * @param secret whether it speaks of a password, so that its literals and parameters may be one
 */
public record Sql(String text, Dialect dialect, boolean secret) {
  /** How much of a statement is kept beyond its own message. */
  public static final int MAX_KEPT = 64 << 10;

  private static final int MAX_OPERATION = 1024;

  /** Whose rules of quotes and comments apply. */
  public enum Dialect {
    POSTGRES,
    MYSQL
  }

  public static Sql of(String text, Dialect dialect) {
    return new Sql(text, dialect, namesPassword(text) || holdsLogin(text));
  }

  private static boolean namesPassword(String text) {
    for (int i = 0; i < text.length(); i++) {
      String word =
          switch (text.charAt(i) | ' ') {
            case 'p' -> "passw";
            case 'i' -> "identified";
            case 's' -> "secret";
            default -> "";
          };
      if (!word.isEmpty() && text.regionMatches(true, i, word, 0, word.length())) {
        return true;
      }
    }
    return false;
  }

  /** Whether the text has a URL of the form {@code scheme://user:password@host}. */
  private static boolean holdsLogin(String text) {
    for (int at = text.indexOf("://"); at >= 0; at = text.indexOf("://", at + 3)) {
      boolean colon = false;
      for (int i = at + 3; i < text.length() && "/ '".indexOf(text.charAt(i)) < 0; i++) {
        colon |= text.charAt(i) == ':';
        if (colon && text.charAt(i) == '@') {
          return true;
        }
      }
    }
    return false;
  }

  /** Returns as much as may be kept. */
  public Sql kept() {
    return text.length() <= MAX_KEPT
        ? this
        : new Sql(Scan.shorten(text, MAX_KEPT), dialect, secret);
  }

  /** About how many bytes of memory this holds. */
  public long cost() {
    return 24 + ChargedCache.cost(text);
  }

  /**
   * Returns the text without the strings that follow a word for a password in their statement, or
   * that hold one, as a connection string or the body of a function may.
   */
  public String masked() {
    if (!secret) {
      return text;
    }
    StringBuilder masked = new StringBuilder();
    SqlLexer lexer = new SqlLexer(text, dialect);
    boolean named = false;
    String previous = "";
    for (Token token = lexer.next(); token != Token.END; token = lexer.next()) {
      String part = lexer.text();
      // A hash may be written in hex, and a password may be put in the wrong quotes.
      boolean hidden =
          switch (token) {
            case STRING -> named || namesPassword(part) || holdsLogin(part);
            case NUMBER -> named && part.startsWith("0x");
            case WORD -> part.charAt(0) == '"' && previous.equalsIgnoreCase("password");
            default -> false;
          };
      masked.append(hidden ? "'" + Secrets.MASK + "'" : part);
      named = !part.equals(";") && (named || (token == Token.WORD && namesPassword(part)));
      previous = token == Token.SPACE ? previous : part;
    }
    return masked.toString();
  }

  /** Counts the marks that parameters fill. */
  public int placeholders() {
    int count = 0;
    SqlLexer lexer = new SqlLexer(text, dialect);
    for (Token token = lexer.next(); token != Token.END; token = lexer.next()) {
      count += token == Token.PARAMETER ? 1 : 0;
    }
    return count;
  }

  /**
   * Returns the text on one line with no comments, {@code ?} for each literal and parameter, and
   * one item for a list after {@code IN} and one row for many, as their lengths vary.
   */
  public String operation() {
    StringBuilder plain = new StringBuilder();
    SqlLexer lexer = new SqlLexer(masked(), dialect);
    boolean spaced = false;
    for (Token token = lexer.next(); token != Token.END; token = lexer.next()) {
      if (token == Token.SPACE) {
        spaced = !plain.isEmpty();
        continue;
      }
      boolean literal = token != Token.WORD && token != Token.SYMBOL;
      if (token == Token.NUMBER && !spaced && endsInSign(plain)) {
        plain.setLength(plain.length() - 1);
      }
      plain.append(spaced ? " " : "").append(literal ? "?" : lexer.text());
      spaced = false;
      if (plain.charAt(plain.length() - 1) == ')') {
        fold(plain);
      }
      if (plain.length() > 16 * MAX_OPERATION) {
        // A list may be longer than that, and yet fold.
        if (!foldList(plain, plain.length()) || plain.length() > MAX_OPERATION) {
          break;
        }
      }
    }
    while (!plain.isEmpty() && "; ".indexOf(plain.charAt(plain.length() - 1)) >= 0) {
      plain.setLength(plain.length() - 1);
    }
    return Scan.shorten(plain.toString(), MAX_OPERATION);
  }

  private static boolean endsInSign(StringBuilder plain) {
    int before = lastBefore(plain, plain.length() - 1);
    return before >= 0
        && plain.charAt(plain.length() - 1) == '-'
        && "=<>(,+-*/".indexOf(plain.charAt(before)) >= 0;
  }

  /** Returns where the last character before {@code end} is that is no space, or -1. */
  private static int lastBefore(StringBuilder plain, int end) {
    return end > 0 && plain.charAt(end - 1) == ' ' ? end - 2 : end - 1;
  }

  /** Shortens the list or the row that has just been closed. */
  private static void fold(StringBuilder plain) {
    if (foldList(plain, plain.length() - 1)) {
      plain.append(')');
      return;
    }
    int open = plain.length() - 1;
    for (int depth = 1; depth > 0; ) {
      if (--open < Math.max(0, plain.length() - MAX_OPERATION)) {
        return;
      }
      depth += plain.charAt(open) == ')' ? 1 : plain.charAt(open) == '(' ? -1 : 0;
    }
    int comma = lastBefore(plain, open);
    int earlier = comma - (plain.length() - open);
    if (earlier >= 0
        && plain.charAt(comma) == ','
        && plain.substring(earlier, comma).equals(plain.substring(open))) {
      plain.setLength(comma);
    }
  }

  /** If {@code IN (?, ?, ...} runs up to {@code end}, cuts the text after its first item. */
  private static boolean foldList(StringBuilder plain, int end) {
    int open = end - 1;
    while (open >= 0 && "?, ".indexOf(plain.charAt(open)) >= 0) {
      open--;
    }
    int word = lastBefore(plain, open) - 2;
    if (word < 0
        || end - open < 2
        || plain.charAt(open) != '('
        || !plain.substring(word, word + 3).equalsIgnoreCase(" in")) {
      return false;
    }
    plain.setLength(open + 1);
    plain.append('?');
    return true;
  }
}
