package dev.inspect.decoder.packet;

import static dev.inspect.capture.Wire.u16;
import static dev.inspect.capture.Wire.u8;

import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.record.Schema;
import org.jspecify.annotations.Nullable;

/**
 * Netfilter's log: {@code | family 1 | version 1 | group 2 |}, then attributes of {@code | length 2
 * | type 2 | value, padded to 4 |} in the byte order of the host that captured.
 */
final class Nflog extends Layer {
  private static final Schema FIELDS = new Schema();
  private static final Field GROUP = FIELDS.add(Field.number("group", "The log group."));
  private static final Field PREFIX = FIELDS.add(Field.text("prefix", "The rule's log prefix."));
  static final Field FIELD = Field.object("nflog", "The header of Netfilter's log.", FIELDS);

  static final Nflog LAYER = new Nflog();
  private static final int HEADER = 4;
  private static final int ATTRIBUTE = 4;
  private static final int PACKET_HEADER = 1;
  private static final int PAYLOAD = 9;
  private static final int LOG_PREFIX = 10;

  private Nflog() {
    super("NFLOG", "nflog", FIELD);
  }

  @Override
  @Nullable Layer decode(Cursor in, Packet packet) {
    int etherType = 0;
    for (int at = HEADER; in.has(at + ATTRIBUTE); ) {
      int length = length(in.data, in.at + at);
      int type = type(in.data, in.at + at);
      if (length < ATTRIBUTE) {
        packet.note(Note.BAD_HEADER);
        break;
      }
      if (type == PAYLOAD) {
        int family = in.take(this, at + ATTRIBUTE).u8(0);
        in.limit(length - ATTRIBUTE);
        return Layers.forEtherType(
            family == 2 ? Layers.IPV4 : family == 10 ? Layers.IPV6 : etherType, packet);
      }
      if (type == PACKET_HEADER && in.has(at + ATTRIBUTE + 2)) {
        etherType = in.u16(at + ATTRIBUTE);
      }
      at += (length + 3) & ~3;
      if (at >= in.remaining() && in.missing == 0) {
        break;
      }
    }
    return null;
  }

  /** Types are below 256 (two flag bits aside), so the place of the zero gives the byte order. */
  private static boolean bigEndian(byte[] data, int at) {
    return (u8(data, at + 2) & 0x3f) == 0;
  }

  private static int length(byte[] data, int at) {
    return bigEndian(data, at) ? u16(data, at) : u8(data, at + 1) << 8 | u8(data, at);
  }

  private static int type(byte[] data, int at) {
    return u8(data, bigEndian(data, at) ? at + 3 : at + 2);
  }

  @Override
  void describe(Header header, FieldVisitor out) {
    out.number(GROUP, header.u16(2));
    int last = header.at + header.length - ATTRIBUTE;
    for (int at = header.at + HEADER; at < last; at += (length(header.data, at) + 3) & ~3) {
      if (type(header.data, at) == LOG_PREFIX) {
        int withoutNul = Math.max(0, length(header.data, at) - ATTRIBUTE - 1);
        out.text(PREFIX, header.data, at + ATTRIBUTE, withoutNul);
        return;
      }
    }
  }
}
