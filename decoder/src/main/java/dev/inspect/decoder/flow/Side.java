package dev.inspect.decoder.flow;

import dev.inspect.decoder.output.Style;

/** One end of a flow. The client is the end that called. */
public enum Side {
  CLIENT,
  SERVER;

  public Side other() {
    return this == CLIENT ? SERVER : CLIENT;
  }

  /** The name in records and sentences. */
  public String word() {
    return this == CLIENT ? "client" : "server";
  }

  /** The colour of this side and of what it sends. */
  public Style style() {
    return this == CLIENT ? Style.CLIENT : Style.SERVER;
  }
}
