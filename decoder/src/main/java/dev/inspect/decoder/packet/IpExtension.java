package dev.inspect.decoder.packet;

import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.record.Schema;
import org.jspecify.annotations.Nullable;

/**
 * An IPv6 extension header (RFC 8200, section 4), or an authentication header under either IP.
 *
 * <pre>
 * options  | next | size in 8s, less 1 | (type, length, value)...
 * routing  | next | size in 8s, less 1 | type | segments left | 4 bytes | addresses...
 * fragment | next | 0 | offset 13 bits, 0, 0, more | id 4 |
 * auth     | next | size in 4s, less 2 | 0 2 | SPI 4 | sequence 4 | check value
 * </pre>
 */
final class IpExtension extends Layer {
  static final Schema FIELDS = new Schema();
  private static final Field TYPE =
      FIELDS.add(Field.text("type", "Such as `routing` or `fragment`."));
  private static final Field NEXT_HEADER =
      FIELDS.add(Field.number("next_header", "The protocol number of what follows."));
  private static final Field LENGTH =
      FIELDS.add(Field.number("length", "The header's length in bytes."));
  private static final Field ID = FIELDS.add(Field.number("id", "A fragment's datagram."));
  private static final Field FRAGMENT_OFFSET =
      FIELDS.add(Field.number("fragment_offset", "A fragment's place in its datagram, in bytes."));
  private static final Field MORE_FRAGMENTS =
      FIELDS.add(Field.flag("more_fragments", "Whether fragments follow this one."));
  private static final Field ROUTING_TYPE =
      FIELDS.add(Field.number("routing_type", "The kind of routing header."));
  private static final Field SEGMENTS_LEFT =
      FIELDS.add(Field.number("segments_left", "How many of its addresses are yet to be visited."));
  private static final Field ADDRESSES =
      FIELDS.add(Field.address("addresses", "A routing header's addresses.").repeated());
  private static final Field SPI =
      FIELDS.add(Field.number("spi", "An authentication header's security association."));
  private static final Field SEQ =
      FIELDS.add(Field.number("seq", "An authentication header's sequence number."));
  private static final Field OPTIONS =
      FIELDS.add(
          Field.object(
                  "options", "Hop-by-hop or destination options, without padding.", Options.FIELDS)
              .repeated());
  private static final Field DATA =
      FIELDS.add(Field.bytes("data", "The rest of any other header."));

  private static final IpExtension HOP_BY_HOP = new IpExtension("Hop-by-hop options", "hop_by_hop");
  private static final IpExtension ROUTING = new IpExtension("Routing", "routing");
  private static final IpExtension FRAGMENT = new IpExtension("Fragment", "fragment");
  private static final IpExtension AUTH = new IpExtension("Authentication", "authentication");
  private static final IpExtension DESTINATION =
      new IpExtension("Destination options", "destination");
  private static final IpExtension MOBILITY = new IpExtension("Mobility", "mobility");
  private static final IpExtension HIP = new IpExtension("HIP", "hip");
  private static final IpExtension SHIM6 = new IpExtension("Shim6", "shim6");

  private static final int MINIMUM = 8;
  private static final int SEGMENT_ROUTING = 4;
  private static final int HOME_ADDRESS = 201;

  private final String name;

  private IpExtension(String title, String name) {
    super(title, "ipv6", null);
    this.name = name;
  }

  static @Nullable IpExtension of(int protocol) {
    return switch (protocol) {
      case 0 -> HOP_BY_HOP;
      case 43 -> ROUTING;
      case 44 -> FRAGMENT;
      case 51 -> AUTH;
      case 60 -> DESTINATION;
      case 135 -> MOBILITY;
      case 139 -> HIP;
      case 140 -> SHIM6;
      default -> null;
    };
  }

  @Override
  @Nullable Layer decode(Cursor in, Packet packet) {
    Endpoints ends = packet.endpoints();
    packet.proto = ends.ipVersion == 4 ? Ipv4.LAYER.proto : proto;
    if (!in.has(MINIMUM)) {
      return null;
    }
    int size = this == FRAGMENT ? 8 : this == AUTH ? (in.u8(1) + 2) * 4 : (in.u8(1) + 1) * 8;
    if (!in.has(size)) {
      return null;
    }
    Header header = in.take(this, size);
    if (this == FRAGMENT && (offset(header) != 0 || more(header))) {
      return Reassembler.fragment(
          packet, (int) header.u32(4), header.u8(0), offset(header), more(header));
    }
    // Endpoints can point only into the array of their IP header, not into a reassembled one.
    if (this == ROUTING && header.u8(3) > 0 && addresses(header) > 0 && in.data == ends.data) {
      int last = header.u8(2) == SEGMENT_ROUTING ? 0 : addresses(header) - 1;
      ends.pseudoDestination = header.at + MINIMUM + 16 * last;
    }
    if (this == HOP_BY_HOP || this == DESTINATION) {
      readOptions(header, packet);
    }
    return Layers.forIpProtocol(header.u8(0), packet);
  }

  private static int offset(Header header) {
    return header.u16(2) & ~7;
  }

  private static boolean more(Header header) {
    return (header.u8(3) & 1) != 0;
  }

  /** How many whole addresses a routing header lists. Other types than these compress them. */
  private static int addresses(Header header) {
    int room = (header.length - MINIMUM) / 16;
    return switch (header.u8(2)) {
      case 0, 2 -> room;
      case SEGMENT_ROUTING -> Math.min(room, header.u8(4) + 1);
      default -> 0;
    };
  }

  /** Returns where the option at {@code at} ends, which for a damaged one is past the header. */
  private static int optionEnd(Header header, int at) {
    return header.u8(at) == 0 ? at + 1 : at + 2 + (at + 1 < header.length ? header.u8(at + 1) : 0);
  }

  private static void readOptions(Header header, Packet packet) {
    Endpoints ends = packet.endpoints();
    for (int at = 2, end; at < header.length; at = end) {
      end = optionEnd(header, at);
      if (end > header.length) {
        packet.note(Note.BAD_OPTION);
      } else if (header.u8(at) == HOME_ADDRESS && end - at == 18 && header.data == ends.data) {
        ends.pseudoSource = header.at + at + 2;
      }
    }
  }

  @Override
  void describe(Header header, FieldVisitor out) {
    out.word(TYPE, name);
    out.number(NEXT_HEADER, header.u8(0));
    out.number(LENGTH, header.length);
    if (this == FRAGMENT) {
      out.number(ID, header.u32(4));
      out.number(FRAGMENT_OFFSET, offset(header));
      out.flag(MORE_FRAGMENTS, more(header));
    } else if (this == ROUTING) {
      out.number(ROUTING_TYPE, header.u8(2));
      out.number(SEGMENTS_LEFT, header.u8(3));
      out.beginList(ADDRESSES);
      for (int i = 0; i < addresses(header); i++) {
        out.ip(Field.ITEM, header.data, header.at + MINIMUM + 16 * i, 16);
      }
      out.endList();
    } else if (this == AUTH && header.length >= 12) {
      out.code(SPI, (int) header.u32(4), 8);
      out.number(SEQ, header.u32(8));
    } else if (this == HOP_BY_HOP || this == DESTINATION) {
      describeOptions(header, out);
    } else {
      out.bytes(DATA, header.data, header.at + 2, header.length - 2);
    }
  }

  private static void describeOptions(Header header, FieldVisitor out) {
    out.beginList(OPTIONS);
    for (int at = 2, end; at < header.length; at = end) {
      end = optionEnd(header, at);
      boolean padding = header.u8(at) <= 1;
      if (!padding && end <= header.length) {
        out.beginObject(Field.ITEM);
        out.number(Options.KIND, header.u8(at));
        out.bytes(Options.DATA, header.data, header.at + at + 2, end - at - 2);
        out.endObject();
      }
    }
    out.endList();
  }
}
