package dev.inspect.decoder.keys;

import java.util.Locale;

/** Why a connection, or part of it, is not decrypted. */
public enum Undecrypted {
  NO_KEY("no key for its hello"),
  NO_EARLY_KEY("no key for its early data"),
  WRONG_KEY("the key logged for its hello is wrong"),
  HANDSHAKE_MISSED("its handshake was missed"),
  GAP("a gap cut its records"),
  UNSUPPORTED("inspect lacks its cipher or version");

  private final String text;

  Undecrypted(String text) {
    this.text = text;
  }

  public String text() {
    return text;
  }

  public String word() {
    return name().toLowerCase(Locale.ROOT);
  }
}
