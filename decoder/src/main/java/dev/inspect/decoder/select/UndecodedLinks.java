package dev.inspect.decoder.select;

import dev.inspect.capture.Summary;
import dev.inspect.decoder.packet.HeaderStack;
import dev.inspect.decoder.packet.Packet;
import java.util.Map;
import java.util.TreeMap;

/**
 * Counts the frames of link types that have no decoder, and encrypted ones, which no port or host
 * can select.
 */
final class UndecodedLinks {
  /** A file may claim any number of types, and only so many are named. */
  private static final int MAX_NAMED = 4;

  private final Map<Integer, long[]> counts = new TreeMap<>();
  private long others;
  private long encrypted;

  void count(Packet packet) {
    if (packet.kind() != Packet.Kind.OTHER) {
      return;
    }
    if (packet.proto().equals("wlan-protected")) {
      encrypted++;
    }
    if (HeaderStack.of(packet).count() > 0 || !packet.proto().startsWith("link-")) {
      return;
    }
    int type = packet.frame().link().type();
    if (counts.size() < MAX_NAMED || counts.containsKey(type)) {
      counts.computeIfAbsent(type, unused -> new long[1])[0]++;
    } else {
      others++;
    }
  }

  void summarize(Summary summary) {
    for (Map.Entry<Integer, long[]> entry : counts.entrySet()) {
      summary.count(
          entry.getValue()[0], "packet(s) not decoded (unknown link type " + entry.getKey() + ")");
    }
    summary.count(encrypted, "Wi-Fi frame(s) not decoded (encrypted)");
    summary.count(others, "packet(s) not decoded (other unknown link types)");
  }
}
