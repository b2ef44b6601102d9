package dev.inspect.relay.tunnel;

import java.net.InetAddress;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The peers that have yet to prove who they are. When it is full, the host with the most of them
 * loses its oldest, so that a flood from one host cannot keep the agent out.
 */
final class PendingHandshakes<T> {
  static final int SIZE = 64;

  private final Map<T, InetAddress> waiting = new LinkedHashMap<>();

  /** Adds a peer, and returns the one that must go to make room, if any. */
  @Nullable T enter(T peer, InetAddress host) {
    waiting.put(peer, host);
    if (waiting.size() <= SIZE) {
      return null;
    }
    Map<InetAddress, Integer> counts = new HashMap<>();
    waiting.values().forEach(address -> counts.merge(address, 1, Integer::sum));
    Integer most = Collections.max(counts.values());
    T loser =
        waiting.keySet().stream()
            .filter(one -> most.equals(counts.get(waiting.get(one))))
            .findFirst()
            .orElseThrow();
    leave(loser);
    return loser;
  }

  void leave(T peer) {
    waiting.remove(peer);
  }
}
