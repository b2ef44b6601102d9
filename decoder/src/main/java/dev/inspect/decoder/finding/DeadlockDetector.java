package dev.inspect.decoder.finding;

import dev.inspect.decoder.flow.Segment;
import dev.inspect.decoder.text.Units;

/** {@code zero_window} on both sides at once. It must see each segment before they do. */
final class DeadlockDetector extends Detector {
  private final ZeroWindowDetector client;
  private final ZeroWindowDetector server;

  // The longest deadlock up to the latest segment.
  private long longest;
  private long clientPacket;
  private long serverPacket;

  DeadlockDetector(ZeroWindowDetector client, ZeroWindowDetector server) {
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
    if (longest >= ZeroWindowDetector.TOO_LONG) {
      return ALREADY;
    }
    return start() == NEVER ? NEVER : start() + ZeroWindowDetector.TOO_LONG;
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
            serverPacket)
        .advise("Read while writing, on one side at least.");
  }
}
