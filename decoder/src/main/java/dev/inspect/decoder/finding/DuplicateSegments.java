package dev.inspect.decoder.finding;

import static dev.inspect.capture.Wire.u16;

import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Segment;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.packet.Endpoints;
import dev.inspect.decoder.packet.Packet;

/**
 * Remembers recent segments. A mirror port shows one packet for each link that it crosses, with no
 * interface to tell the copies by, and that is not a retransmission.
 */
final class DuplicateSegments {
  private static final int SLOT_BITS = 14;
  private static final int TIMESTAMPS = 8;

  /** How far before the source address an IPv4 header has its identification. */
  private static final int IDENTIFICATION = 8;

  /** With timestamps, a segment sent again this much later would differ. A queue may be as long. */
  private static final long STAMPED_SPAN = Detector.SECOND;

  private static final long BARE_SPAN = 10 * Detector.MILLISECOND;

  /** A fingerprint and its time in each slot. */
  private final long[] slots = new long[2 << SLOT_BITS];

  /** Notes a segment, and says whether one just like it came a moment ago. */
  boolean justSaw(Flow flow, Segment segment) {
    Packet packet = segment.packet();
    Endpoints ends = packet.endpoints();
    long print = mix(flow.id(), segment.from() == Side.CLIENT ? 1 : 2);
    print = mix(mix(print, packet.tcpSeq()), packet.tcpAck());
    print = mix(mix(print, segment.length()), (packet.tcpWindow() << 8) | packet.tcpFlags());
    if (ends.ipVersion() == 4) {
      print = mix(print, u16(ends.data(), ends.source() - IDENTIFICATION));
    }
    byte[] data = packet.payloadData();
    int stamp = packet.tcpOption(TIMESTAMPS);
    boolean stamped = stamp >= 0 && data[stamp - 1] == 10;
    if (stamped) {
      print = mix(mix(print, u16(data, stamp)), u16(data, stamp + 2));
    }
    int slot = 2 * (int) (print >>> (Long.SIZE - SLOT_BITS));
    if (slots[slot] == print
        && segment.now() - slots[slot + 1] < (stamped ? STAMPED_SPAN : BARE_SPAN)) {
      return true;
    }
    slots[slot] = print;
    slots[slot + 1] = segment.now();
    return false;
  }

  private static long mix(long print, int value) {
    return (Long.rotateLeft(print, 29) + value) * 0x9e37_79b9_7f4a_7c15L;
  }
}
