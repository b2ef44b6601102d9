package dev.inspect.decoder.flow;

import java.util.Locale;

/** Why the tracker let go of a flow. */
public enum Ending {
  /** The connection was closed, reset or refused. */
  FINISHED,
  IDLE,
  /** The table was full. */
  EVICTED,
  /** A new connection took the same ports. */
  REUSED,
  /** The run stopped. */
  STOPPED;

  private final String word = name().toLowerCase(Locale.ROOT);

  public String word() {
    return word;
  }
}
