package dev.inspect.decoder.packet;

import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.record.Schema;
import dev.inspect.decoder.record.Synopsis;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * ARP (RFC 826).
 *
 * <pre>
 * | hardware 2 | protocol 2 | hardware size 1 | protocol size 1 | operation 2 |
 * | sender's hardware address | sender's IP | target's hardware address | target's IP |
 * </pre>
 */
final class Arp extends Layer {
  private static final Schema FIELDS = new Schema();
  private static final Field OPERATION =
      FIELDS.add(Field.text("operation", "Such as `request` or `reply`."));
  private static final Field SENDER_MAC =
      FIELDS.add(Field.address("sender_mac", "The sender's hardware address."));
  private static final Field TARGET_MAC =
      FIELDS.add(Field.address("target_mac", "The target's hardware address."));
  static final Field FIELD = Field.object("arp", "The ARP header.", FIELDS);

  static final Arp LAYER = new Arp();
  private static final int HARDWARE_SIZE = 4;
  private static final int PROTOCOL_SIZE = 5;
  private static final int OPCODE = 6;
  private static final int SENDER = 8;
  private static final List<String> OPERATIONS =
      List.of("other", "request", "reply", "reverse request", "reverse reply");

  private Arp() {
    super("ARP", "arp", FIELD);
  }

  @Override
  @Nullable Layer decode(Cursor in, Packet packet) {
    if (!in.has(SENDER)) {
      return null;
    }
    int hardware = in.u8(HARDWARE_SIZE);
    int party = hardware + in.u8(PROTOCOL_SIZE);
    if (in.has(SENDER + 2 * party)) {
      if (in.u16(2) == Layers.IPV4 && in.u8(PROTOCOL_SIZE) == 4) {
        int sender = in.at + SENDER + hardware;
        packet.endpoints().addresses(in.data, sender, sender + party, 4);
      }
      in.take(this, SENDER + 2 * party);
      in.limit(0);
    }
    return null;
  }

  private static String operation(Header header) {
    int opcode = header.u16(OPCODE);
    return OPERATIONS.get(opcode < OPERATIONS.size() ? opcode : 0);
  }

  @Override
  void describe(Header header, FieldVisitor out) {
    int size = header.u8(HARDWARE_SIZE);
    out.word(OPERATION, operation(header));
    out.mac(SENDER_MAC, header.data, header.at + SENDER, size);
    out.mac(TARGET_MAC, header.data, header.at + SENDER + size + header.u8(PROTOCOL_SIZE), size);
  }

  @Override
  void summarize(Header header, Packet packet, Synopsis out) {
    Endpoints ends = packet.endpoints();
    int opcode = ends.addressLength == 0 ? 0 : header.u16(OPCODE);
    if (opcode == 1) {
      out.words("who has ").ip(ends.data, ends.destination, 4).words("?");
    } else if (opcode == 2) {
      out.ip(ends.data, ends.source, 4)
          .words(" is at ")
          .mac(header.data, header.at + SENDER, header.u8(HARDWARE_SIZE));
    } else {
      out.words(operation(header));
    }
    out.words(" ");
  }
}
