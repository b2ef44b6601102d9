package dev.inspect.decoder.format.layout;

import dev.inspect.decoder.flow.Side;
import org.fusesource.jansi.Ansi;

/** What a piece of text is, which decides its colour. */
public enum Style {
  PLAIN,
  DIM,
  STRONG,
  /** The sender of a packet, and the client's side of a conversation. */
  CLIENT,
  /** The receiver of a packet, and the server's side of a conversation. */
  SERVER,
  PROTOCOL,
  GOOD,
  WARNING,
  ERROR,
  MATCH;

  /** The colour of a side, and of what it sends. */
  public static Style of(Side side) {
    return side == Side.CLIENT ? CLIENT : SERVER;
  }

  /** The terminal's sequence for this style, whatever the style before it. */
  String ansi() {
    Ansi ansi = new Ansi().a(Ansi.Attribute.RESET);
    Ansi styled =
        switch (this) {
          case PLAIN -> ansi;
          case DIM -> ansi.a(Ansi.Attribute.INTENSITY_FAINT);
          case STRONG -> ansi.bold();
          case CLIENT -> ansi.fgCyan();
          case SERVER -> ansi.fgMagenta();
          case PROTOCOL -> ansi.bold().fgBlue();
          case GOOD -> ansi.fgGreen();
          case WARNING -> ansi.fgYellow();
          case ERROR -> ansi.bold().fgRed();
          case MATCH -> ansi.bold().fgYellow().a(Ansi.Attribute.NEGATIVE_ON);
        };
    return styled.toString();
  }
}
