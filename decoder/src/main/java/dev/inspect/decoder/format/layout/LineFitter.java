package dev.inspect.decoder.format.layout;

import java.util.ArrayList;
import java.util.List;

/**
 * Fits one line, which may hold our colour sequences, to a width. Words wrap onto indented lines;
 * fields, which two spaces part, wrap whole where they can; and a preview is cut.
 */
public final class LineFitter {
  private static final int HANGING_INDENT = 4;
  private static final int DOTS = "...".length();
  private static final int TAB = 8;

  private final Terminal terminal;
  private final int width;
  private final int indent;
  private final List<String> lines = new ArrayList<>();
  private final StringBuilder line = new StringBuilder();
  private int column;

  /** Whether the present line holds more than its indent. */
  private boolean begun;

  /** The spaces that go before the next word, unless it starts a line. */
  private int gap;

  private LineFitter(Terminal terminal, int width, String text) {
    this.terminal = terminal;
    this.width = width;
    indent = Math.min(text.length() - text.stripLeading().length() + HANGING_INDENT, width / 3);
    wrap(text);
  }

  /** Breaks a line between words. A word longer than a line is broken where the line ends. */
  public static List<String> wrap(String text, Terminal terminal, int width) {
    return new LineFitter(terminal, width, text).finish();
  }

  /**
   * Wraps {@code head}, and puts as much of a preview after it as fits. With less room there than
   * {@code least}, the preview gets a line of its own.
   *
   * @param dots "..." in its colour
   */
  static List<String> wrap(
      String head, String preview, int least, String dots, Terminal terminal, int width) {
    LineFitter fitter = new LineFitter(terminal, width, head);
    fitter.cut(preview, least, dots);
    return fitter.finish();
  }

  private List<String> finish() {
    lines.add(line.toString());
    return lines;
  }

  private void wrap(String text) {
    for (int at = 0; at < text.length(); ) {
      if (text.charAt(at) == ' ') {
        gap++;
        at++;
        continue;
      }
      // Keeping a field whole is not worth leaving much of a line empty.
      if (gap > 1 && width - column <= width * 2 / 5) {
        int fieldEnd = text.indexOf("  ", at);
        makeRoom(measure(text, at, fieldEnd < 0 ? text.length() : fieldEnd));
      }
      int end = wordEnd(text, at);
      word(text, at, end);
      at = end;
    }
  }

  /** A number keeps a short unit after it, as in "12 ms". */
  private static int wordEnd(String text, int at) {
    int end = nextSpace(text, at);
    if (end < text.length() && Character.isDigit(text.charAt(end - 1))) {
      int letters = 0;
      while (end + 1 + letters < text.length()
          && Character.isLetter(text.charAt(end + 1 + letters))) {
        letters++;
      }
      return letters == 1 || letters == 2 ? nextSpace(text, end + 1) : end;
    }
    return end;
  }

  private static int nextSpace(String text, int from) {
    int space = text.indexOf(' ', from);
    return space < 0 ? text.length() : space;
  }

  /** Starts a new line if that, and only that, lets so many columns stay together. */
  private void makeRoom(int columns) {
    if (begun && column + gap + columns > width && indent + columns <= width) {
      newLine();
    }
  }

  private void word(String text, int from, int to) {
    int columns = measure(text, from, to);
    if (columns == 0) {
      // A change of colour among spaces.
      line.append(text, from, to);
      return;
    }
    makeRoom(columns);
    for (int at = from; at < to; at = next(text, at)) {
      int size = size(text, at);
      if (size > 0 && column + gap + size > width) {
        if (begun) {
          newLine();
        } else {
          gap = Math.max(0, indent - column);
        }
      }
      put(text, at, next(text, at), size);
    }
  }

  private void cut(String preview, int least, String dots) {
    int columns = measure(preview, 0, preview.length());
    if (begun && width - column - gap < Math.min(columns, least)) {
      newLine();
    }
    boolean whole = column + gap + columns <= width;
    for (int at = 0, end; at < preview.length(); at = end) {
      end = escapeEnd(preview, at);
      int size = measure(preview, at, end);
      if (!whole && column + gap + size + DOTS > width) {
        put(dots, 0, dots.length(), DOTS);
        return;
      }
      put(preview, at, end, size);
    }
  }

  /** Where the character at {@code at} ends, or the escape that starts there. */
  private static int escapeEnd(String text, int at) {
    if (text.charAt(at) != '\\' || at + 1 == text.length()) {
      return next(text, at);
    }
    int length =
        switch (text.charAt(at + 1)) {
          case 'x' -> 4;
          case 'u' -> 6;
          case 'U' -> 10;
          default -> 2;
        };
    return Math.min(at + length, text.length());
  }

  private void put(String text, int from, int to, int size) {
    if (size > 0) {
      line.append(" ".repeat(gap));
      column += gap + size;
      gap = 0;
      begun = true;
    }
    line.append(text, from, to);
  }

  private void newLine() {
    lines.add(line.toString());
    line.setLength(0);
    column = 0;
    gap = indent;
    begun = false;
  }

  private int measure(String text, int from, int to) {
    int columns = 0;
    for (int at = from; at < to; at = next(text, at)) {
      columns += size(text, at);
    }
    return columns;
  }

  /** Where the character or the colour sequence at {@code at} ends. */
  private static int next(String text, int at) {
    return text.charAt(at) == '\033'
        ? Math.max(at, text.indexOf('m', at)) + 1
        : at + Character.charCount(text.codePointAt(at));
  }

  private int size(String text, int at) {
    int codePoint = text.codePointAt(at);
    if (codePoint >= 0x80) {
      return terminal.columnsOf(codePoint);
    }
    return codePoint == '\033' ? 0 : codePoint == '\t' ? TAB : 1;
  }
}
