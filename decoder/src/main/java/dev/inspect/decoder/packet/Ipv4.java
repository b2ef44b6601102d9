package dev.inspect.decoder.packet;

import dev.inspect.capture.InternetChecksum;
import dev.inspect.decoder.record.FieldVisitor;
import org.jspecify.annotations.Nullable;

/**
 * IPv4 (RFC 791, section 3.1).
 *
 * <pre>
 *  0 | version, header length | traffic class | total length 2            |
 *  4 | id 2                                   | 0, DF, MF, offset 13 bits |
 *  8 | TTL                    | protocol      | checksum 2                |
 * 12 | source 4 | destination 4 | options
 * </pre>
 */
final class Ipv4 extends Layer {
  static final Ipv4 LAYER = new Ipv4();
  private static final int LENGTH = 2;
  static final int ID = 4;
  static final int FRAGMENT = 6;
  private static final int TTL = 8;
  static final int PROTOCOL = 9;
  private static final int CHECKSUM = 10;
  static final int SOURCE = 12;
  static final int DESTINATION = 16;
  static final int HEADER = 20;
  private static final int DF = 0x4000;
  static final int MF = 0x2000;
  static final int OFFSET = 0x1fff;
  private static final int LOOSE_ROUTE = 131;
  private static final int STRICT_ROUTE = 137;

  private Ipv4() {
    super("IPv4", "ipv4", IpFields.IP);
  }

  /** Whether the bytes left open like a packet of just their length. */
  static boolean fits(Cursor in) {
    return in.u8(0) >> 4 == 4 && in.u16(LENGTH) == in.remaining() + in.missing;
  }

  @Override
  @Nullable Layer decode(Cursor in, Packet packet) {
    if (!in.has(HEADER)) {
      return null;
    }
    int size = (in.u8(0) & 15) * 4;
    int total = in.u16(LENGTH);
    if (in.u8(0) >> 4 != 4 || size < HEADER || (total != 0 && total < size)) {
      packet.note(Note.BAD_HEADER);
      return null;
    }
    Endpoints ends = packet.endpoints();
    ends.addresses(in.data, in.at + SOURCE, in.at + DESTINATION, 4);
    ends.ipVersion = 4;
    if (!in.has(size)) {
      return null;
    }
    // Segmentation offload and BIG TCP leave the length 0: the frame's end is the packet's.
    if (total != 0) {
      in.limit(total);
      if (in.u16(CHECKSUM) != 0
          && InternetChecksum.sum(in.data, in.at, size) != 0xffff
          && !packet.isQuote()) {
        packet.note(Note.BAD_IP_CHECKSUM);
      }
    }
    Header header = in.take(this, size);
    if (size > HEADER) {
      readOptions(header, packet);
    }
    int fragment = header.u16(FRAGMENT);
    if ((fragment & (MF | OFFSET)) == 0) {
      return Layers.forIpProtocol(header.u8(PROTOCOL), packet);
    }
    return Reassembler.fragment(
        packet, header.u16(ID), header.u8(PROTOCOL), (fragment & OFFSET) * 8, (fragment & MF) != 0);
  }

  private static void readOptions(Header header, Packet packet) {
    int at = Options.first(header, HEADER);
    for (; at > 0; at = Options.next(header, at)) {
      int kind = header.u8(at);
      int size = header.u8(at + 1);
      boolean routed = (kind == LOOSE_ROUTE || kind == STRICT_ROUTE) && size >= 7;
      // Until the route is used up, the final destination is its last address.
      if (routed && header.u8(at + 2) <= size) {
        packet.endpoints().pseudoDestination = header.at + at + size - 4;
      }
    }
    if (at == Options.DAMAGED) {
      packet.note(Note.BAD_OPTION);
    }
  }

  @Override
  void describe(Header header, FieldVisitor out) {
    out.number(IpFields.VERSION, 4);
    out.number(IpFields.TTL, header.u8(TTL));
    out.code(IpFields.TRAFFIC_CLASS, header.u8(1), 2);
    out.number(IpFields.ID, header.u16(ID));
    out.number(IpFields.LENGTH, header.u16(LENGTH));
    out.number(IpFields.PROTOCOL, header.u8(PROTOCOL));
    int fragment = header.u16(FRAGMENT);
    out.flag(IpFields.DONT_FRAGMENT, (fragment & DF) != 0);
    if ((fragment & (MF | OFFSET)) != 0) {
      out.flag(IpFields.MORE_FRAGMENTS, (fragment & MF) != 0);
      out.number(IpFields.FRAGMENT_OFFSET, (fragment & OFFSET) * 8L);
    }
    if (header.length > HEADER) {
      out.beginList(IpFields.OPTIONS);
      for (int at = Options.first(header, HEADER); at > 0; at = Options.next(header, at)) {
        Options.describe(header, at, optionName(header.u8(at)), out);
      }
      out.endList();
    }
  }

  private static @Nullable String optionName(int kind) {
    return switch (kind) {
      case 7 -> "record_route";
      case 68 -> "timestamp";
      case LOOSE_ROUTE -> "loose_source_route";
      case STRICT_ROUTE -> "strict_source_route";
      case 148 -> "router_alert";
      default -> null;
    };
  }
}
