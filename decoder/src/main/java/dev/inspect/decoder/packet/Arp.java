package dev.inspect.decoder.packet;

import dev.inspect.decoder.output.Addresses;
import dev.inspect.decoder.output.Buffer;
import dev.inspect.decoder.output.Fields;
import dev.inspect.decoder.output.Key;
import dev.inspect.decoder.output.Text;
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
  static final Arp LAYER = new Arp();
  private static final Key OPERATION = Key.of("operation");
  private static final Key SENDER_MAC = Key.of("sender_mac");
  private static final Key TARGET_MAC = Key.of("target_mac");
  private static final int HARDWARE_SIZE = 4;
  private static final int PROTOCOL_SIZE = 5;
  private static final int OPCODE = 6;
  private static final int SENDER = 8;
  private static final List<String> OPERATIONS =
      List.of("other", "request", "reply", "reverse request", "reverse reply");

  private Arp() {
    super("ARP", "arp", Key.of("arp"));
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
  void describe(Header header, Fields out) {
    int size = header.u8(HARDWARE_SIZE);
    out.word(OPERATION, operation(header));
    out.mac(SENDER_MAC, header.data, header.at + SENDER, size);
    out.mac(TARGET_MAC, header.data, header.at + SENDER + size + header.u8(PROTOCOL_SIZE), size);
  }

  @Override
  void summarize(Header header, Packet packet, Text out) {
    Endpoints ends = packet.endpoints();
    int opcode = ends.addressLength == 0 ? 0 : header.u16(OPCODE);
    Buffer line = out.buffer();
    if (opcode == 1) {
      Addresses.ip(line.ascii("who has "), ends.data, ends.destination, 4);
      line.put('?');
    } else if (opcode == 2) {
      Addresses.ip(line, ends.data, ends.source, 4);
      Addresses.mac(
          line.ascii(" is at "), header.data, header.at + SENDER, header.u8(HARDWARE_SIZE));
    } else {
      line.ascii(operation(header));
    }
    line.put(' ');
  }
}
