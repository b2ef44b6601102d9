package dev.inspect.relay.frames;

/**
 * Why a connection could not be made.
 *
 * @param kind what a capture would have shown
 * @param reason a few words for the user
 */
public record ConnectFailure(Kind kind, String reason) {
  /** The ways in which a SYN comes to nothing. */
  public enum Kind {
    REFUSED,
    UNANSWERED,
    UNREACHABLE
  }
}
