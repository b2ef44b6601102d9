package dev.inspect.decoder.packet;

import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import org.jspecify.annotations.Nullable;

/** An IEEE 802.1Q or 802.1ad tag: {@code | priority 3 bits, drop 1, id 12 | type 2 |}. */
final class Vlan extends Layer {
  private static final Field ID = Field.number("id", "The VLAN.");
  private static final Field PRIORITY = Field.number("priority", "The class of service.");
  private static final Field TYPE_FIELD = Field.number("type", "The EtherType of what follows.");

  static final Vlan LAYER = new Vlan();
  private static final int HEADER = 4;
  private static final int TYPE = 2;

  private Vlan() {
    super("VLAN", "vlan", null);
  }

  @Override
  @Nullable Layer decode(Cursor in, Packet packet) {
    if (!in.has(HEADER)) {
      return null;
    }
    Header header = in.take(this, HEADER);
    // Id 0 only carries a priority.
    if (id(header) != 0 && !(packet.innerTags && packet.tunnels() == 0)) {
      packet.narrowScope(id(header));
    }
    // libpcap puts the outer tag back after a cooked header, and the inner one follows unannounced.
    boolean restored = packet.headers.count() == 2 && packet.headers.get(0).layer instanceof Cooked;
    if (restored && !packet.innerTags && unannounced(in, header.u16(TYPE))) {
      packet.innerTags = true;
      return this;
    }
    return Layers.forTypeOrLength(header.u16(TYPE), packet);
  }

  static boolean isTag(int type) {
    return type == 0x8100 || type == 0x88a8 || type == 0x9100;
  }

  /**
   * Whether tags lie before a packet that is said to be of this type. On "any", Linux names the
   * protocol inside all tags, but takes only the outermost tag off a frame that it receives.
   */
  static boolean unannounced(Cursor in, int type) {
    int end = HEADER;
    while (end < in.remaining() && isTag(in.u16(end - TYPE))) {
      end += HEADER;
    }
    if (end >= in.remaining() || in.u16(end - TYPE) != type) {
      return false;
    }
    // An IP header's length or flow label may look like that by chance.
    return switch (type) {
      case Layers.IPV4 -> in.u8(end) >> 4 == 4 && !Ipv4.fits(in);
      case Layers.IPV6 -> in.u8(end) >> 4 == 6 && !Ipv6.fits(in);
      default -> type == Layers.ARP;
    };
  }

  static int id(Header header) {
    return header.u16(0) & 0xfff;
  }

  @Override
  void describe(Header header, FieldVisitor out) {
    out.number(ID, id(header));
    out.number(PRIORITY, header.u8(0) >> 5);
    out.code(TYPE_FIELD, header.u16(TYPE), 4);
  }
}
