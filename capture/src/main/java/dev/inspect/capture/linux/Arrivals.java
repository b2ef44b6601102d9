package dev.inspect.capture.linux;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.zip.CRC32C;

/**
 * The datagrams that sockets lately received, by sender. A capture shows a send with UDP_SEGMENT as
 * one datagram, and only the receiving socket learns where it was cut.
 */
final class Arrivals {
  static final int MAX_DATAGRAMS = 16_384;

  private record Arrival(int length, long checksum) {}

  private final Map<Long, ArrayDeque<Arrival>> senders = new LinkedHashMap<>();
  private final CRC32C crc = new CRC32C();
  private int count;

  /** Notes the remaining bytes of {@code datagram}. At the bound, the oldest sender's go. */
  void add(long sender, ByteBuffer datagram) {
    if (count == MAX_DATAGRAMS) {
      Iterator<ArrayDeque<Arrival>> oldest = senders.values().iterator();
      count -= oldest.next().size();
      oldest.remove();
    }
    int length = datagram.remaining();
    crc.reset();
    crc.update(datagram);
    senders
        .computeIfAbsent(sender, key -> new ArrayDeque<>(2))
        .add(new Arrival(length, crc.getValue()));
    count++;
  }

  /**
   * Finds the datagrams that make up a payload, and forgets them with all the sender's earlier
   * ones. Returns the size of the first, or -1 unless they have all come.
   */
  int take(long sender, ByteBuffer payload) {
    int length = payload.remaining();
    ArrayDeque<Arrival> queue = senders.get(sender);
    if (queue == null) {
      return -1;
    }
    int passed = 0;
    int matched = 0;
    int size = 0;
    for (Arrival next : queue) {
      passed++;
      boolean follows =
          matched > 0
              && next.length == Math.min(size, length - matched)
              && holds(next, payload, matched);
      if (follows) {
        matched += next.length;
      } else if (next.length <= length && holds(next, payload, 0)) {
        size = next.length;
        matched = size;
      } else {
        matched = 0;
        continue;
      }
      if (matched == length) {
        forget(sender, queue, passed);
        return size;
      }
    }
    return -1;
  }

  private boolean holds(Arrival arrival, ByteBuffer payload, int at) {
    crc.reset();
    crc.update(payload.slice(payload.position() + at, arrival.length));
    return crc.getValue() == arrival.checksum;
  }

  private void forget(long sender, ArrayDeque<Arrival> queue, int datagrams) {
    for (int i = 0; i < datagrams; i++) {
      queue.remove();
    }
    count -= datagrams;
    if (queue.isEmpty()) {
      senders.remove(sender);
    }
  }
}
