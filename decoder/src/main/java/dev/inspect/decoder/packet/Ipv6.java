package dev.inspect.decoder.packet;

import dev.inspect.decoder.record.FieldVisitor;
import org.jspecify.annotations.Nullable;

/**
 * IPv6 (RFC 8200, section 3).
 *
 * <pre>
 * 0 | version 4 bits | traffic class 8 bits | flow label 20 bits |
 * 4 | payload length 2 | next header | hop limit |
 * 8 | source 16 | destination 16 |
 * </pre>
 */
final class Ipv6 extends Layer {
  static final Ipv6 LAYER = new Ipv6();
  private static final int LENGTH = 4;
  static final int NEXT_HEADER = 6;
  private static final int HOP_LIMIT = 7;
  static final int SOURCE = 8;
  static final int DESTINATION = 24;
  static final int HEADER = 40;
  private static final int NO_NEXT_HEADER = 59;

  private Ipv6() {
    super("IPv6", "ipv6", IpFields.IP);
  }

  /** Whether the bytes left open like a packet of just their length. */
  static boolean fits(Cursor in) {
    return in.remaining() >= NEXT_HEADER
        && in.u8(0) >> 4 == 6
        && HEADER + in.u16(LENGTH) == in.remaining() + in.missing;
  }

  @Override
  @Nullable Layer decode(Cursor in, Packet packet) {
    if (!in.has(HEADER)) {
      return null;
    }
    if (in.u8(0) >> 4 != 6) {
      packet.note(Note.BAD_HEADER);
      return null;
    }
    Header header = in.take(this, HEADER);
    Endpoints ends = packet.endpoints();
    ends.addresses(in.data, header.at + SOURCE, header.at + DESTINATION, 16);
    ends.ipVersion = 6;
    // Jumbograms, segmentation offload and BIG TCP leave the length 0.
    if (header.u16(LENGTH) != 0 || header.u8(NEXT_HEADER) == NO_NEXT_HEADER) {
      in.limit(header.u16(LENGTH));
    }
    return Layers.forIpProtocol(header.u8(NEXT_HEADER), packet);
  }

  @Override
  void describe(Header header, FieldVisitor out) {
    out.number(IpFields.VERSION, 6);
    out.number(IpFields.TTL, header.u8(HOP_LIMIT));
    out.code(IpFields.TRAFFIC_CLASS, header.u16(0) >> 4 & 0xff, 2);
    out.code(IpFields.FLOW_LABEL, (int) header.u32(0) & 0xf_ffff, 5);
    out.number(IpFields.PAYLOAD_LENGTH, header.u16(LENGTH));
    out.number(IpFields.NEXT_HEADER, header.u8(NEXT_HEADER));
  }
}
