package dev.inspect.cli.top;

import static org.jline.utils.AttributedStyle.DEFAULT;

import dev.inspect.decoder.format.layout.Style;
import java.util.Collections;
import java.util.List;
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
