package dev.inspect.decoder.packet;

import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.record.Schema;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * IEEE 802.11. Only a data frame that is whole and not encrypted is read further.
 *
 * <pre>
 *  0 | subtype 4 bits, type 2, version 2 | flags | duration 2 | receiver 6 | transmitter 6 |
 * 16 | address 6 | sequence 2 | address 6, between access points | QoS 2 | HT control 4 |
 * </pre>
 *
 * An aggregate (A-MSDU) goes on with subframes: {@code | destination 6 | source 6 | length 2 |}.
 */
final class Wlan extends Layer {
  private static final List<String> TYPES = List.of("management", "control", "data", "extension");
  private static final Schema FIELDS = new Schema();
  private static final Field TYPE = FIELDS.add(Field.choice("type", "The frame's type.", TYPES));
  private static final Field SUBTYPE =
      FIELDS.add(Field.number("subtype", "The subtype, such as 8 for a beacon."));
  private static final Field RECEIVER_FIELD =
      FIELDS.add(Field.address("receiver", "The radio that the frame is for."));
  private static final Field TRANSMITTER_FIELD =
      FIELDS.add(Field.address("transmitter", "The radio that sent it; not in control frames."));
  private static final Field RETRY_FIELD =
      FIELDS.add(Field.flag("retry", "Whether the radio has sent it before."));
  private static final Field PROTECTED_FIELD =
      FIELDS.add(Field.flag("protected", "Whether it is encrypted."));
  static final Field FIELD = Field.object("wlan", "The IEEE 802.11 header.", FIELDS);

  static final Wlan LAYER = new Wlan(false);

  /** With the padding to four bytes that some drivers put after the header. */
  static final Wlan PADDED = new Wlan(true);

  static final int RECEIVER = 4;
  static final int TRANSMITTER = 10;
  static final int HEADER = 24;

  private static final int SHORTEST = 10;
  private static final int SEQUENCE = 22;
  private static final int SUBFRAME = 14;
  private static final int MESH_CONTROL = 6;

  private static final int MANAGEMENT = 0;
  private static final int CONTROL = 1;
  private static final int DATA = 2;

  // In the first byte.
  private static final int VERSION = 0x03;
  private static final int NO_DATA = 0x40;
  private static final int QOS = 0x80;

  // In the second.
  private static final int FOUR_ADDRESSES = 0x03;
  private static final int FROM_ACCESS_POINT = 0x02;
  private static final int MORE_FRAGMENTS = 0x04;
  private static final int RETRY = 0x08;
  private static final int PROTECTED = 0x40;
  private static final int HT_CONTROL = 0x80;

  private final boolean padded;

  private Wlan(boolean padded) {
    super("IEEE 802.11", "wlan", FIELD);
    this.padded = padded;
  }

  @Override
  @Nullable Layer decode(Cursor in, Packet packet) {
    if (!in.has(SHORTEST)) {
      return null;
    }
    if ((in.u8(0) & VERSION) != 0) {
      packet.note(Note.BAD_HEADER);
      return null;
    }
    int type = type(in.u8(0));
    if (type == DATA) {
      return data(in, packet);
    }
    int length = type == MANAGEMENT ? HEADER : SHORTEST;
    if (!in.has(length)) {
      return null;
    }
    in.take(this, length);
    return Layers.named(
        type == MANAGEMENT ? "wlan-management" : type == CONTROL ? "wlan-control" : proto, packet);
  }

  private @Nullable Layer data(Cursor in, Packet packet) {
    int flags = in.u8(1);
    boolean qos = (in.u8(0) & QOS) != 0;
    int qosAt = HEADER + ((flags & FOUR_ADDRESSES) == FOUR_ADDRESSES ? Ethernet.ADDRESS : 0);
    int length = qosAt + (!qos ? 0 : (flags & HT_CONTROL) == 0 ? 2 : 6);
    if (!in.has(length)) {
      return null;
    }
    String unread = unread(in);
    if (unread != null) {
      in.take(this, length);
      return Layers.named(unread, packet);
    }
    boolean aggregate = qos && (in.u8(qosAt) & 0x80) != 0;
    // Towards an access point, this bit means something else.
    boolean mesh = qos && (flags & FROM_ACCESS_POINT) != 0 && (in.u8(qosAt + 1) & 1) != 0;
    length = padded ? (length + 3) & ~3 : length;
    // Some drivers take an aggregate apart, and leave its bit set.
    aggregate = aggregate && !Llc.isSnap(in, length);
    int body = length + (aggregate ? SUBFRAME : 0);
    if (!in.has(body)) {
      return null;
    }
    if (aggregate) {
      int end = body + in.u16(body - 2);
      if (in.remaining() + in.missing > end + SUBFRAME) {
        packet.note(Note.AGGREGATE);
      }
      in.limit(end);
    }
    in.take(this, body + (mesh ? meshControl(in, body) : 0));
    return Llc.LAYER;
  }

  /** The name of a data frame that has no packet to read. */
  private static @Nullable String unread(Cursor in) {
    if ((in.u8(0) & NO_DATA) != 0) {
      return "wlan-null";
    }
    if ((in.u8(1) & PROTECTED) != 0) {
      return "wlan-protected";
    }
    return (in.u8(1) & MORE_FRAGMENTS) != 0 || (in.u8(SEQUENCE) & 15) != 0 ? "wlan-fragment" : null;
  }

  /** The size of a mesh's header, with up to two more addresses, or 0 if there is none. */
  private static int meshControl(Cursor in, int at) {
    if (in.remaining() <= at || Llc.isSnap(in, at)) {
      return 0;
    }
    int size = MESH_CONTROL + Ethernet.ADDRESS * (in.u8(at) & 3);
    return Llc.isSnap(in, at + size) ? size : 0;
  }

  private static int type(int first) {
    return (first >> 2) & 3;
  }

  static boolean retry(Header header) {
    return (header.u8(1) & RETRY) != 0;
  }

  @Override
  void describe(Header header, FieldVisitor out) {
    out.word(TYPE, TYPES.get(type(header.u8(0))));
    out.number(SUBTYPE, header.u8(0) >> 4);
    out.mac(RECEIVER_FIELD, header.data, header.at + RECEIVER, Ethernet.ADDRESS);
    if (header.length >= HEADER) {
      out.mac(TRANSMITTER_FIELD, header.data, header.at + TRANSMITTER, Ethernet.ADDRESS);
    }
    out.flag(RETRY_FIELD, retry(header));
    out.flag(PROTECTED_FIELD, (header.u8(1) & PROTECTED) != 0);
  }
}
