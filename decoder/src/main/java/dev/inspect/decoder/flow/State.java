package dev.inspect.decoder.flow;

import java.util.Locale;

/** How far a flow has come. */
public enum State {
  /** The handshake has begun. */
  OPENING,
  ESTABLISHED,
  /** One side has sent FIN. */
  HALF_CLOSED,
  /** Both sides have sent FIN. */
  CLOSED,
  RESET,
  /** The SYN drew a RST or an ICMP error. */
  REFUSED,
  /** UDP in one direction. */
  UNREPLIED,
  /** UDP in both directions. */
  REPLIED;

  private final String word = name().toLowerCase(Locale.ROOT);

  public String word() {
    return word;
  }

  /** Whether nothing more is expected. */
  public boolean over() {
    return this == CLOSED || this == RESET || this == REFUSED;
  }
}
