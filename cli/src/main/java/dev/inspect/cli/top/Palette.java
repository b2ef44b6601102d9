package dev.inspect.cli.top;

import static org.jline.utils.AttributedStyle.DEFAULT;

import dev.inspect.decoder.format.layout.Style;
import java.util.Collections;
import java.util.List;
import org.jline.utils.AttributedString;
import org.jline.utils.AttributedStringBuilder;
import org.jline.utils.AttributedStyle;

/** What the terminal may be drawn with: the colours of the other views, and block characters. */
record Palette(boolean color, boolean unicode) {
  AttributedStyle of(Style style) {
    return switch (color ? style : Style.PLAIN) {
      case PLAIN -> DEFAULT;
      case DIM -> DEFAULT.faint();
      case STRONG -> DEFAULT.bold();
      case CLIENT -> DEFAULT.foreground(AttributedStyle.CYAN);
      case SERVER -> DEFAULT.foreground(AttributedStyle.MAGENTA);
      case PROTOCOL -> DEFAULT.bold().foreground(AttributedStyle.BLUE);
      case GOOD -> DEFAULT.foreground(AttributedStyle.GREEN);
      case WARNING, MATCH -> DEFAULT.foreground(AttributedStyle.YELLOW);
      case ERROR -> DEFAULT.bold().foreground(AttributedStyle.RED);
    };
  }

  /** What stands where a value is cut. */
  String ellipsis() {
    return unicode ? "…" : "~";
  }

  /** The text if it fits, or else its start and the ellipsis. */
  AttributedString cutEnd(AttributedString text, int room) {
    if (text.columnLength() <= room) {
      return text;
    }
    AttributedStringBuilder cut =
        new AttributedStringBuilder().append(text.columnSubSequence(0, Math.max(0, room - 1)));
    return cut.append(room > 0 ? ellipsis() : "", text.styleAt(0)).toAttributedString();
  }

  /** The ellipsis and the end of an ASCII text that does not fit. */
  AttributedString cutStart(AttributedString text, int room) {
    return new AttributedStringBuilder()
        .append(ellipsis(), text.styleAt(0))
        .append(text, text.length() - room + 1, text.length())
        .toAttributedString();
  }

  /** One character for each count, the largest at full height. Only zero is blank. */
  String sparkline(List<Long> counts) {
    String levels = unicode ? " ▁▂▃▄▅▆▇█" : " _.-:=+*#";
    double most = Math.max(1, Collections.max(counts));
    StringBuilder line = new StringBuilder();
    for (long count : counts) {
      line.append(levels.charAt((int) Math.ceil(count / most * (levels.length() - 1))));
    }
    return line.toString();
  }
}
