package dev.inspect.relay;

import java.io.IOException;

/** What a relay runs: a proxy, or one end of a tunnel. Every call comes on the relay's thread. */
public interface Service {
  void start() throws IOException;

  /** Takes no more clients, and lets those that it has go on. It may come without a start. */
  void retire();

  /** Drops whatever is left after the drain, other than the sockets that the loop watches. */
  default void abort() {}
}
