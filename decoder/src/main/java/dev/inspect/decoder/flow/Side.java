package dev.inspect.decoder.flow;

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
}
