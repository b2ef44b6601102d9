package dev.inspect.decoder.packet;

import dev.inspect.capture.Frame;
import dev.inspect.decoder.output.Fields;
import dev.inspect.decoder.output.Key;
import dev.inspect.decoder.output.Text;

/** The tree of a packet's layers, under its line. */
final class PacketTree {
  private static final Key CAPTURED = Key.of("captured");

  private PacketTree() {}

  static void print(Packet packet, Text text) {
    Frame frame = packet.frame;
    Fields out = text.branch(0, "Frame " + packet.number);
    out.time(Key.TIME, frame.time());
    out.number(PacketFields.LEN, frame.length());
    out.number(PacketFields.CAPLEN, frame.captured());
    String iface = frame.link().name();
    if (iface != null) {
      out.text(PacketFields.IFACE, iface);
    }
    out.number(PacketFields.LINK_TYPE, frame.link().type());
    text.endLine();
    layers(packet, 1, text);
  }

  private static void layers(Packet packet, int firstDepth, Text text) {
    int depth = firstDepth;
    int level = -1;
    for (int i = 0; i < packet.headers.count(); i++) {
      Header header = packet.headers.get(i);
      Fields out = text.branch(depth++, header.layer.title);
      if (header.layer.key == Keys.IP) {
        packet.endpoints(++level).describe(out, false);
      } else if (header.layer == Udp.LAYER || header.layer == Tcp.LAYER) {
        out.number(Key.SPORT, header.u16(0));
        out.number(Key.DPORT, header.u16(2));
      }
      boolean judged = packet.kind == Packet.Kind.UDP || packet.kind == Packet.Kind.TCP;
      if (judged && header == packet.transport) {
        out.word(Keys.CHECKSUM, packet.checksum().word());
      }
      header.layer.describe(header, out);
      text.endLine();
    }
    Packet quoted = packet.quoted();
    if (quoted != null) {
      layers(quoted, depth, text);
    } else if (packet.payloadLength() + packet.payloadMissing() > 0) {
      Fields out = text.branch(depth, "Payload");
      out.number(Keys.LENGTH, packet.payloadLength() + packet.payloadMissing());
      if (packet.payloadMissing() > 0) {
        out.number(CAPTURED, packet.payloadLength());
      }
      if (packet.fragments > 0) {
        out.number(PacketFields.FRAGMENTS, packet.fragments);
      }
      text.endLine();
    }
  }
}
