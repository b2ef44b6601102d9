package dev.inspect.decoder.format.redact;

import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.message.parse.Secrets;
import java.util.List;

/**
 * Masks what looks like a secret in one text, of any format and perhaps cut short. It stops at each
 * separator and looks back for a name, so it takes linear time.
 */
final class SecretScanner {
  private static final int MAX_NAME = 64;

  /**
   * How far a password may be from the start of its URL, and a value from the name of its field.
   */
  private static final int REACH = 512;

  private static final int SHORTEST_TOKEN = 16;
  private static final String VALUE_ENDS = "&;#\"'<>\\";
  private static final List<String> SCHEMES = List.of("Bearer ", "Basic ");

  /** The commands of FTP, POP3, IRC and SMTP that are followed by a password. */
  private static final List<String> COMMANDS = List.of("PASS ", "AUTH PLAIN ", "AUTH LOGIN ");

  private final String text;
  private final StringBuilder masked = new StringBuilder(0);

  /** How much of the text has been copied or masked. */
  private int done;

  private SecretScanner(String text) {
    this.text = text;
  }

  static String mask(String text) {
    SecretScanner scanner = new SecretScanner(text);
    for (int at = 0; at < text.length(); at = Math.max(at + 1, scanner.done)) {
      scanner.look(at);
    }
    return scanner.done == 0
        ? text
        : scanner.masked.append(text, scanner.done, text.length()).toString();
  }

  private void look(int at) {
    switch (text.charAt(at)) {
      case '=' -> assignment(at);
      case ':' -> colon(at);
      case '%' -> encodedAssignment(at);
      case '>' -> element(at);
      case 'J' -> webToken(at - 2);
      case 'B' -> scheme(at);
      case 'A', 'P' -> {
        command(at);
        privateKey(at);
      }
      default -> {}
    }
  }

  private void hide(int at, int end) {
    replace(at, end, Secrets.MASK);
  }

  private void replace(int at, int end, String mask) {
    if (end > at && at >= done) {
      masked.append(text, done, at).append(mask);
      done = end;
    }
  }

  /** A query, a form, a cookie, an attribute or a setting. */
  private void assignment(int equals) {
    int end = peek(equals - 1) == ' ' ? equals - 1 : equals;
    int name = nameStart(end);
    int value = end < equals ? skipBlanks(equals + 1) : equals + 1;
    boolean quoted = isQuote(peek(value));
    if (quoted && end - name == "name".length() && text.startsWith("name", name)) {
      namedField(value + 1);
    } else if (peek(value) != '='
        && isSecret(name, end, name == 0 || "?&#".indexOf(peek(name - 1)) >= 0)) {
      hide(quoted ? value + 1 : value, quoted ? closingQuote(value, 0) : until(value, VALUE_ENDS));
    }
  }

  /** A part of a multipart form, or an HTML input: its name is itself a value. */
  private void namedField(int name) {
    int end = name;
    while (end - name < MAX_NAME && isNameCharacter(peek(end))) {
      end++;
    }
    if (!isSecret(name, end, false)) {
      return;
    }
    for (int at = end; at < Math.min(text.length(), end + REACH) && peek(at) != '>'; at++) {
      if (text.startsWith("\r\n\r\n", at)) {
        hide(at + 4, indexOrEnd("\r\n--", at + 2));
        return;
      } else if (peek(at) == '='
          && isQuote(peek(at + 1))
          && (text.startsWith("value", at - 5) || text.startsWith("content", at - 7))) {
        hide(at + 2, closingQuote(at + 1, 0));
        return;
      }
    }
  }

  /** The query of a URL that is itself a parameter. */
  private void encodedAssignment(int at) {
    if (!text.regionMatches(true, at, "%3D", 0, 3)) {
      return;
    }
    int name = at;
    while (name > 0
        && at - name < MAX_NAME
        && isNameCharacter(peek(name - 1))
        && peek(name - 3) != '%') {
      name--;
    }
    if (isSecret(name, at, true)) {
      int end = at + 3;
      while (!endsValue(end, VALUE_ENDS) && !text.startsWith("%26", end)) {
        end++;
      }
      hide(at + 3, end);
    }
  }

  /** A URL's password; a member of JSON, also inside a JSON string; a line of headers or YAML. */
  private void colon(int colon) {
    if (text.startsWith("://", colon)) {
      userInfo(colon + 3);
      return;
    }
    int end = peek(colon - 1) == ' ' ? colon - 1 : colon;
    boolean quotedName = isQuote(peek(end - 1));
    int escapes = quotedName && peek(end - 2) == '\\' ? 1 : 0;
    end -= quotedName ? 1 + escapes : 0;
    int name = nameStart(end);
    if (!isSecret(name, end, false)) {
      return;
    }
    int value = skipBlanks(colon + 1);
    while (quotedName && Scan.isSpace(peek(value))) {
      value++;
    }
    String mask = escapes == 0 ? "\"" + Secrets.MASK + "\"" : "\\\"" + Secrets.MASK + "\\\"";
    if (isQuote(peek(value + escapes))) {
      hide(value + escapes + 1, closingQuote(value + escapes, escapes));
    } else if (quotedName && peek(value) == '[') {
      replace(value, closingBracket(value), mask);
    } else if (quotedName && (Scan.isDigit(peek(value)) || peek(value) == '-')) {
      replace(value, until(value, ",}]"), mask);
    } else if (!quotedName && startsLine(name) && peek(value) != '{') {
      hide(value, lineEnd(value));
    }
  }

  private void userInfo(int start) {
    int colon = -1;
    int sign = -1;
    int at = start;
    for (; at - start < REACH && !endsValue(at, "/?#\"<>\\"); at++) {
      colon = colon < 0 && peek(at) == ':' ? at : colon;
      sign = peek(at) == '@' ? at : sign;
    }
    if (sign >= 0) {
      // A long name with no password is a token.
      hide(
          colon >= 0 && colon < sign ? colon + 1 : sign - start >= SHORTEST_TOKEN ? start : sign,
          sign);
    } else if (colon >= 0 && peek(start) != '[' && !Scan.isDigit(peek(colon + 1))) {
      // A summary was cut before the @.
      hide(colon + 1, colon + text.substring(colon, at).indexOf("..."));
    }
  }

  /** The text of an XML element, which may have attributes. */
  private void element(int close) {
    if (peek(close + 1) == '<' || peek(close - 1) == '/') {
      return;
    }
    int open = close - 1;
    while (open >= 0 && close - open < REACH && peek(open) != '<' && peek(open) != '>') {
      open--;
    }
    if (peek(open) == '<' && Character.isLetter(peek(open + 1))) {
      int end = until(open + 1, ">");
      if (isSecret(open + 1, end, false)) {
        int next = indexOrEnd("<", close);
        hide(close + 1, next >= text.length() - 1 || peek(next + 1) == '/' ? next : close);
      }
    }
  }

  /** A JSON Web Token (RFC 7519) starts with a brace and a quote in Base64. */
  private void webToken(int at) {
    if (text.startsWith("eyJ", at)
        && !Character.isLetterOrDigit(peek(at - 1))
        && peek(at - 1) != '-'
        && peek(at - 1) != '_') {
      int header = at;
      while (Character.isLetterOrDigit(peek(header))
          || peek(header) == '-'
          || peek(header) == '_') {
        header++;
      }
      if (header - at >= SHORTEST_TOKEN && peek(header) == '.') {
        hide(at, tokenEnd(at));
      }
    }
  }

  /** Credentials are told from prose by a digit, a sign or a capital inside them. */
  private void scheme(int at) {
    for (String scheme : SCHEMES) {
      if (text.startsWith(scheme, at)) {
        int start = at + scheme.length();
        int end = tokenEnd(start);
        if (end - start >= SHORTEST_TOKEN / 2
            && text.substring(start + 1, end - 1)
                .chars()
                .anyMatch(c -> c < 'a' && c != '-' && c != '/' && c != '.')) {
          hide(start, end);
        }
      }
    }
  }

  private void command(int at) {
    if (at == 0 || peek(at - 1) == '\n') {
      for (String command : COMMANDS) {
        if (text.startsWith(command, at)) {
          hide(at + command.length(), lineEnd(at));
        }
      }
    }
  }

  /** RFC 7468. */
  private void privateKey(int at) {
    String label = "PRIVATE KEY-----";
    if (text.startsWith(label, at) && text.substring(Math.max(0, at - 20), at).contains("BEGIN ")) {
      hide(at + label.length(), indexOrEnd("-----END", at));
    }
  }

  private boolean isSecret(int name, int end, boolean inQuery) {
    return end - name >= 3 && SecretNames.matches(text, name, end, inQuery);
  }

  private int nameStart(int end) {
    int at = end;
    while (end - at < MAX_NAME && isNameCharacter(peek(at - 1))) {
      at--;
    }
    return at;
  }

  private static boolean isNameCharacter(char c) {
    return (c < 0x80 && Character.isLetterOrDigit(c)) || "_-.[]%".indexOf(c) >= 0;
  }

  private static boolean isQuote(char c) {
    return c == '"' || c == '\'';
  }

  /** The character at a place, or a line feed outside the text. */
  private char peek(int at) {
    return at < 0 || at >= text.length() ? '\n' : text.charAt(at);
  }

  private boolean startsLine(int at) {
    int before = at - 1;
    while (peek(before) == ' ' || peek(before) == '\t') {
      before--;
    }
    return peek(before) == '\n';
  }

  private int skipBlanks(int start) {
    int at = start;
    while (peek(at) == ' ' || peek(at) == '\t') {
      at++;
    }
    return at;
  }

  private boolean endsValue(int at, String ends) {
    return peek(at) <= ' ' || ends.indexOf(peek(at)) >= 0;
  }

  /** Finds the next space, control or one of {@code ends}. */
  private int until(int start, String ends) {
    int at = start;
    while (!endsValue(at, ends)) {
      at++;
    }
    return at;
  }

  private int lineEnd(int start) {
    int at = start;
    while (peek(at) != '\n' && peek(at) != '\r') {
      at++;
    }
    return at;
  }

  private int tokenEnd(int start) {
    int at = start;
    while (Character.isLetterOrDigit(peek(at)) || "-._~+/=".indexOf(peek(at)) >= 0) {
      at++;
    }
    return at;
  }

  private int indexOrEnd(String wanted, int from) {
    int found = text.indexOf(wanted, from);
    return found < 0 ? text.length() : found;
  }

  /** Returns where a string's content ends. In JSON inside JSON, its quotes have one escape. */
  private int closingQuote(int open, int escapes) {
    int slashes = 0;
    int at = open + 1;
    for (; peek(at) != '\n'; at++) {
      if (peek(at) == peek(open) && slashes % (2 + 2 * escapes) == escapes) {
        return at - escapes;
      }
      slashes = peek(at) == '\\' ? slashes + 1 : 0;
    }
    return at;
  }

  private int closingBracket(int open) {
    int depth = 0;
    for (int at = open; at < text.length(); at++) {
      if (peek(at) == '"') {
        int escapes = peek(at - 1) == '\\' ? 1 : 0;
        at = closingQuote(at, escapes) + escapes;
      } else if (peek(at) == '[') {
        depth++;
      } else if (peek(at) == ']' && --depth == 0) {
        return at + 1;
      }
    }
    return text.length();
  }
}
