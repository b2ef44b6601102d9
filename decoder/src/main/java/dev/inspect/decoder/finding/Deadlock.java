package dev.inspect.decoder.finding;

import dev.inspect.decoder.flow.Segment;
import dev.inspect.decoder.flow.Units;

/** {@code zero_window} on both sides at once. It must see each segment before they do. */
final class Deadlock extends Detector {
  private final ZeroWindow client;
  private final ZeroWindow server;

  // The longest deadlock up to the latest segment.
  private long longest;
  private long clientPacket;
  private long serverPacket;

  Deadlock(ZeroWindow client, ZeroWindow server) {
    this.client = client;
    this.server = server;
  }

  private long start() {
    return Math.max(client.shutAt(), server.shutAt());
  }

  @Override
  void segment(Segment segment) {
    measure(segment.now());
  }

  private void measure(long now) {
    if (now - start() > longest) {
      longest = now - start();
      clientPacket = client.shutPacket();
      serverPacket = server.shutPacket();
    }
  }

  @Override
  long since() {
    if (longest >= ZeroWindow.TOO_LONG) {
      return ALREADY;
    }
    return start() == NEVER ? NEVER : start() + ZeroWindow.TOO_LONG;
  }

  @Override
  Finding explain(long now) {
    measure(now);
    return Finding.of(
        Code.ZERO_WINDOW,
        "Both windows were zero at once for "
            + Units.duration(longest)
            + " (packets "
            + Math.min(clientPacket, serverPacket)
            + " and "
            + Math.max(clientPacket, serverPacket)
            + "): a deadlock, in which each program writes and neither reads.",
        clientPacket,
        serverPacket);
  }
}
