package dev.inspect.cli.options;

import dev.inspect.decoder.text.Escapes;
import java.util.List;

/** Points at a place in something that the user wrote. */
final class Caret {
  /** How many characters are shown before the place, and from it on. */
  private static final int CONTEXT = 36;

  private static final int WIDTH = 70;

  private Caret() {}

  /** Returns two lines: the text around a place, and a mark under it. */
  static List<String> under(String text, int start, int end) {
    String flat = text.replaceAll("\\s", " ");
    int from = flat.length() <= WIDTH ? 0 : Math.max(0, start - CONTEXT);
    int to = Math.min(flat.length(), from + WIDTH);
    String before = (from > 0 ? "..." : "") + Escapes.oneLine(flat.substring(from, start));
    String place = Escapes.oneLine(flat.substring(start, Math.min(end, to)));
    String after = Escapes.oneLine(flat.substring(Math.min(end, to), to));
    return List.of(
        before + place + after + (to < flat.length() ? "..." : ""),
        " ".repeat(before.codePointCount(0, before.length()))
            + "^"
            + "~".repeat(Math.max(0, place.codePointCount(0, place.length()) - 1)));
  }
}
