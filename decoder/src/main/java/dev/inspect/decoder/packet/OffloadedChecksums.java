package dev.inspect.decoder.packet;

import static dev.inspect.capture.InternetChecksum.fold;
import static dev.inspect.capture.InternetChecksum.sum;
import static dev.inspect.capture.Wire.u16;

import dev.inspect.capture.Frame;
import org.jspecify.annotations.Nullable;

/**
 * Finishes the checksums that a sender left to its network card, without which a receiver discards
 * the frame. Checksums that are simply wrong stay so.
 */
public final class OffloadedChecksums {
  private static final int IP_CHECKSUM = 10;
  private static final int UDP_LENGTH = 4;

  private final Packet packet;
  private final Frame copy;
  private final byte[] bytes;
  private boolean changed;

  private OffloadedChecksums(Packet packet) {
    this.packet = packet;
    copy = packet.frame.copy();
    bytes = copy.data();
  }

  /** Returns a finished copy of the packet's frame, or null if there is nothing to finish. */
  public static @Nullable Frame finish(Packet packet) {
    OffloadedChecksums work = new OffloadedChecksums(packet);
    work.finishFrom(0, -1);
    return work.changed ? work.copy : null;
  }

  /** Inner headers go first, as a tunnel's checksum covers them. */
  @SuppressWarnings("ReferenceEquality") // The same array, not an equal one.
  private void finishFrom(int index, int outerLevel) {
    // A datagram that was joined from fragments lies elsewhere, and was finished to be cut up.
    if (index == packet.headers.count() || packet.headers.get(index).data != packet.frame.data()) {
      return;
    }
    Header header = packet.headers.get(index);
    int level = outerLevel + (header.layer == Ipv4.LAYER || header.layer == Ipv6.LAYER ? 1 : 0);
    finishFrom(index + 1, level);
    int at = header.at - packet.frame.offset();
    if (header.layer == Ipv4.LAYER && header.u16(IP_CHECKSUM) == 0) {
      put(at + IP_CHECKSUM, ~sum(bytes, at, header.length) & 0xffff);
    } else if (header.layer == Udp.LAYER && header.u16(Udp.CHECKSUM) != 0) {
      finishSegment(at, header.u16(UDP_LENGTH), Udp.CHECKSUM, packet.endpoints(level));
    } else if (header.layer == Tcp.LAYER && packet.cursor.missing == 0) {
      finishSegment(at, packet.cursor.end - header.at, Tcp.CHECKSUM, packet.endpoints(level));
    }
  }

  private void finishSegment(int at, int length, int field, Endpoints ends) {
    if (length < field + 2 || at + length > bytes.length || packet.kind == Packet.Kind.FRAGMENT) {
      return;
    }
    long pseudo = ends.pseudoSum();
    int carried = u16(bytes, at + field);
    Checksum said = Checksum.of(carried, pseudo, bytes, at, length, 0, true);
    if (said == Checksum.OFFLOADED || (changed && said == Checksum.BAD)) {
      // Adding the complement of the field takes it out of the sum.
      int checksum = ~fold(pseudo + length + sum(bytes, at, length) + (carried ^ 0xffff)) & 0xffff;
      put(at + field, checksum == 0 && field == Udp.CHECKSUM ? 0xffff : checksum);
    }
  }

  private void put(int at, int value) {
    changed |= u16(bytes, at) != value;
    bytes[at] = (byte) (value >> 8);
    bytes[at + 1] = (byte) value;
  }
}
