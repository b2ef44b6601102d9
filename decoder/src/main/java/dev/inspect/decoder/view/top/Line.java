package dev.inspect.decoder.view.top;

/** A line of a flow's stream, with no control character in it. */
public record Line(Kind kind, String text) {
  /** What a line holds. */
  public enum Kind {
    CLIENT,
    SERVER,
    HEADING,
    GAP
  }
}
