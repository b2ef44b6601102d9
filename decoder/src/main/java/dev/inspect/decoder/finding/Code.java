package dev.inspect.decoder.finding;

import java.util.Locale;

/** The kinds of finding. */
public enum Code {
  REFUSED,
  UNANSWERED,
  PORT_UNREACHABLE,
  UNREACHABLE,
  RESET,
  WRITE_AFTER_CLOSE,
  HALF_CLOSED,
  ZERO_WINDOW,
  RETRANSMISSIONS,
  PEER_VANISHED,
  RELAY_FAILED,
  CAPTURE_GAP;

  private final String word = name().toLowerCase(Locale.ROOT);

  public String word() {
    return word;
  }
}
