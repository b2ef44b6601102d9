package dev.inspect.decoder.protocol.sql;

import dev.inspect.decoder.message.parse.Scan;

/** Splits SQL into tokens, far enough to tell literals from the rest. It accepts any text. */
final class SqlLexer {
  enum Token {
    /** White space or a comment. */
    SPACE,
    /** A keyword or a name, quoted or not. */
    WORD,
    STRING,
    NUMBER,
    PARAMETER,
    SYMBOL,
    END
  }

  private final String text;
  private final boolean mysql;
  private int start;
  private int end;

  SqlLexer(String text, Sql.Dialect dialect) {
    this.text = text;
    mysql = dialect == Sql.Dialect.MYSQL;
  }

  int start() {
    return start;
  }

  int end() {
    return end;
  }

  String text() {
    return text.substring(start, end);
  }

  Token next() {
    start = end;
    if (start == text.length()) {
      return Token.END;
    }
    char c = text.charAt(end++);
    if (c <= ' ') {
      while (end < text.length() && text.charAt(end) <= ' ') {
        end++;
      }
      return Token.SPACE;
    } else if ((c == '-' && at(end) == '-' && (!mysql || at(end + 1) <= ' '))
        || (mysql && c == '#')) {
      through("\n");
      return Token.SPACE;
    } else if (c == '/' && at(end) == '*') {
      return comment();
    } else if (c == '\'' || c == '"' || (mysql && c == '`')) {
      boolean string = c == '\'' || (mysql && c == '"');
      quoted(c, mysql && string);
      return string ? Token.STRING : Token.WORD;
    } else if (Scan.isDigit(c) || (c == '.' && Scan.isDigit(at(end)))) {
      return number();
    } else if (c == '$' && !mysql) {
      return dollar();
    } else if (isLetter(c)) {
      return word(c);
    }
    return mysql && c == '?' ? Token.PARAMETER : Token.SYMBOL;
  }

  private char at(int index) {
    return index < text.length() ? text.charAt(index) : 0;
  }

  private static boolean isLetter(char c) {
    return c == '_' || c >= 0x80 || Character.isLetter(c);
  }

  private void through(String mark) {
    int found = text.indexOf(mark, end);
    end = found < 0 ? text.length() : found + mark.length();
  }

  private Token comment() {
    end++;
    if (mysql && (at(end) == '!' || text.startsWith("M!", end))) {
      // The server runs what such a comment holds.
      return Token.SYMBOL;
    }
    for (int depth = 1; depth > 0 && end < text.length(); ) {
      int change = text.startsWith("*/", end) ? -1 : !mysql && text.startsWith("/*", end) ? 1 : 0;
      depth += change;
      end += change == 0 ? 1 : 2;
    }
    return Token.SPACE;
  }

  private void quoted(char quote, boolean backslashes) {
    while (end < text.length()) {
      char c = text.charAt(end++);
      if (c == quote ? at(end) == quote : backslashes && c == '\\') {
        end = Math.min(end + 1, text.length());
      } else if (c == quote) {
        return;
      }
    }
  }

  private Token number() {
    while (isLetter(at(end))
        || Scan.isDigit(at(end))
        || at(end) == '.'
        || ((at(end) == '-' || at(end) == '+') && (at(end - 1) | ' ') == 'e')) {
      end++;
    }
    return Token.NUMBER;
  }

  private Token dollar() {
    if (Scan.isDigit(at(end))) {
      while (Scan.isDigit(at(end))) {
        end++;
      }
      return Token.PARAMETER;
    }
    int tag = end;
    // A tag is short, which keeps the search for its twin quick.
    while (tag - start < 64 && (isLetter(at(tag)) || Scan.isDigit(at(tag)))) {
      tag++;
    }
    if (at(tag) != '$') {
      return Token.SYMBOL;
    }
    end = tag + 1;
    through(text());
    return Token.STRING;
  }

  private Token word(char first) {
    if (at(end) == '\'' && "bBeEnNxX".indexOf(first) >= 0) {
      end++;
      quoted('\'', mysql || (first | ' ') == 'e');
      return Token.STRING;
    }
    while (isLetter(at(end)) || Scan.isDigit(at(end)) || at(end) == '$') {
      end++;
    }
    return Token.WORD;
  }
}
