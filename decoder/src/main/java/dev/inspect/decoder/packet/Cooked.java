package dev.inspect.decoder.packet;

import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.record.Schema;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The header that Linux's "any" interface puts in place of the link's own.
 *
 * <pre>
 * v1 | direction 2 | hardware 2 | address length 2 | address 8 | protocol 2 |
 * v2 | protocol 2 | 0 2 | ifindex 4 | hardware 2 | direction 1 | address length 1 | address 8 |
 * </pre>
 */
final class Cooked extends Layer {
  private static final Schema FIELDS = new Schema();
  private static final Field DIRECTION =
      FIELDS.add(Field.text("direction", "`in`, `out`, `broadcast`, `multicast` or `other_host`."));
  private static final Field IFINDEX =
      FIELDS.add(Field.number("ifindex", "The interface's index."));
  private static final Field HARDWARE =
      FIELDS.add(Field.number("hardware", "The interface's ARPHRD type."));
  private static final Field SRC =
      FIELDS.add(Field.address("src", "The sender's hardware address."));
  private static final Field TYPE =
      FIELDS.add(Field.number("type", "The EtherType of what follows."));
  static final Field FIELD = Field.object("sll", "The header of Linux's `any` interface.", FIELDS);

  static final Cooked V1 = new Cooked(false);
  static final Cooked V2 = new Cooked(true);

  private static final List<String> DIRECTIONS =
      List.of("in", "broadcast", "multicast", "other_host", "out");
  private static final int LLC = 4;
  static final int OTHER_HOST = 3;
  private static final int OUT = 4;
  private static final int LOOPBACK = 772;
  private static final int NETLINK = 824;

  private final boolean second;

  private Cooked(boolean second) {
    super(second ? "Linux cooked v2" : "Linux cooked", "sll", FIELD);
    this.second = second;
  }

  @Override
  @Nullable Layer decode(Cursor in, Packet packet) {
    int length = second ? 20 : 16;
    if (!in.has(length)) {
      return null;
    }
    Header header = in.take(this, length);
    if (hardware(header) == NETLINK) {
      return Layers.named("netlink", packet);
    }
    if (Vlan.unannounced(in, protocol(header))) {
      packet.innerTags = true;
      return Vlan.LAYER;
    }
    return protocol(header) == LLC ? Llc.LAYER : Layers.forEtherType(protocol(header), packet);
  }

  /** Linux's packet type: 0 is for this host, 4 is sent by it. */
  int direction(Header header) {
    return second ? header.u8(10) : header.u16(0);
  }

  boolean loopback(Header header) {
    return hardware(header) == LOOPBACK;
  }

  /** A hash of the direction and the interface, for which v1 has only the sender's address. */
  long point(Header header) {
    if (second) {
      return Fingerprint.mix(direction(header) == OUT ? 1 : 2, header.u32(4) << 2);
    }
    // The bytes after a short address are not cleared.
    return Fingerprint.mix(0, header.data, header.at, 6 + Math.min(header.u16(4), 8));
  }

  /** A hash of the sender's address, or 0 for a frame on its way out. */
  long arrival(Header header) {
    int length = Math.min(second ? header.u8(11) : header.u16(4), 8);
    return direction(header) == OUT || loopback(header)
        ? 0
        : Fingerprint.mix(1, header.data, header.at + (second ? 12 : 6), length);
  }

  private int hardware(Header header) {
    return header.u16(second ? 8 : 2);
  }

  private int protocol(Header header) {
    return header.u16(second ? 0 : 14);
  }

  @Override
  void describe(Header header, FieldVisitor out) {
    int direction = direction(header);
    out.word(DIRECTION, direction < DIRECTIONS.size() ? DIRECTIONS.get(direction) : "unknown");
    if (second) {
      out.number(IFINDEX, header.u32(4));
    }
    out.number(HARDWARE, hardware(header));
    int addressLength = Math.min(second ? header.u8(11) : header.u16(4), 8);
    if (addressLength > 0) {
      out.mac(SRC, header.data, header.at + (second ? 12 : 6), addressLength);
    }
    out.code(TYPE, protocol(header), 4);
  }
}
