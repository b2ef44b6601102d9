package dev.inspect.decoder.packet;

import dev.inspect.capture.Frame;
import dev.inspect.decoder.record.CommonFields;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;

/** Every header of a packet with its fields, those of tunnels and tags too. */
public final class PacketTree {
  private static final Field LINK_TYPE = Field.number("link_type", "The frame's LINKTYPE number.");
  private static final Field LENGTH = Field.number("length", "The payload's length on the wire.");
  private static final Field CAPTURED = Field.number("captured", "How much of it was captured.");

  /** Takes the layers, outermost first. */
  public interface Visitor {
    /** Starts a layer, and returns what takes its fields. */
    FieldVisitor begin(int depth, String title);

    void end();
  }

  private PacketTree() {}

  public static void visit(Packet packet, Visitor tree) {
    Frame frame = packet.frame;
    FieldVisitor out = tree.begin(0, "Frame " + packet.number);
    out.time(CommonFields.TIME, frame.time());
    out.number(PacketFields.LEN, frame.length());
    out.number(PacketFields.CAPLEN, frame.captured());
    String iface = frame.link().name();
    if (iface != null) {
      out.text(PacketFields.IFACE, iface);
    }
    out.number(LINK_TYPE, frame.link().type());
    tree.end();
    layers(packet, 1, tree);
  }

  private static void layers(Packet packet, int firstDepth, Visitor tree) {
    int depth = firstDepth;
    int level = -1;
    for (int i = 0; i < packet.headers.count(); i++) {
      Header header = packet.headers.get(i);
      FieldVisitor out = tree.begin(depth++, header.layer.title);
      if (header.layer.field == IpFields.IP) {
        packet.endpoints(++level).describe(out, false);
      } else if (header.layer == Udp.LAYER || header.layer == Tcp.LAYER) {
        out.number(CommonFields.SPORT, header.u16(0));
        out.number(CommonFields.DPORT, header.u16(2));
      }
      boolean judged = packet.kind == Packet.Kind.UDP || packet.kind == Packet.Kind.TCP;
      if (judged && header == packet.transport) {
        out.word(PacketFields.CHECKSUM, packet.checksum().word());
      }
      header.layer.describe(header, out);
      tree.end();
    }
    Packet quoted = packet.quoted();
    if (quoted != null) {
      layers(quoted, depth, tree);
    } else if (packet.payloadLength() + packet.payloadMissing() > 0) {
      FieldVisitor out = tree.begin(depth, "Payload");
      out.number(LENGTH, packet.payloadLength() + packet.payloadMissing());
      if (packet.payloadMissing() > 0) {
        out.number(CAPTURED, packet.payloadLength());
      }
      if (packet.fragments > 0) {
        out.number(PacketFields.FRAGMENTS, packet.fragments);
      }
      tree.end();
    }
  }
}
