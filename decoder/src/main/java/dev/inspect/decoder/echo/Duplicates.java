package dev.inspect.decoder.echo;

import dev.inspect.capture.InternetChecksum;
import dev.inspect.decoder.packet.Endpoints;
import dev.inspect.decoder.packet.Packet;

/** Spots a datagram that was captured twice on its way in, as on a bridge's port and the bridge. */
final class Duplicates {
  private static final int REMEMBERED = 64;
  private static final long WINDOW_NANOS = 50_000_000;

  private final long[] hashes = new long[REMEMBERED];
  private final long[] times = new long[REMEMBERED];
  private final String[] interfaces = new String[REMEMBERED];
  private int next;

  boolean repeats(Packet packet) {
    Endpoints ends = packet.endpoints();
    long hash =
        (long) ends.sourcePort() << 48
            | (long) ends.destinationPort() << 32
            | (long) InternetChecksum.sum(ends.data(), ends.source(), ends.addressLength()) << 16
            | InternetChecksum.sum(
                packet.payloadData(), packet.payloadOffset(), packet.payloadLength());
    long time = packet.frame().time();
    String name = String.valueOf(packet.frame().link().name());
    for (int i = 0; i < REMEMBERED; i++) {
      if (hashes[i] == hash
          && Math.abs(time - times[i]) < WINDOW_NANOS
          && !name.equals(interfaces[i])) {
        return true;
      }
    }
    hashes[next] = hash;
    times[next] = time;
    interfaces[next] = name;
    next = (next + 1) % REMEMBERED;
    return false;
  }
}
