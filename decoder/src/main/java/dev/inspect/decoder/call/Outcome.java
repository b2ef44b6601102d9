package dev.inspect.decoder.call;

import java.util.Locale;

/** How a call ended. */
public enum Outcome {
  OK,
  /** The reply is what its protocol calls a failure. */
  FAILED,
  /** No reply had begun. */
  UNANSWERED,
  /** A reply had begun, and did not end. */
  CUT_SHORT;

  private final String word = name().toLowerCase(Locale.ROOT);

  public String word() {
    return word;
  }
}
