package dev.inspect.decoder.format.layout;

import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.packet.PacketRecord;
import dev.inspect.decoder.packet.PacketTree;
import dev.inspect.decoder.record.FieldVisitor;

/** A packet: its line, with -v the tree of its layers, and with -A or -X its payload. */
final class PacketLayout implements PacketTree.Visitor {
  private final TextWriter out;
  private final PacketLine line;

  PacketLayout(TextWriter out) {
    this.out = out;
    line = new PacketLine(new LineSynopsis(out));
  }

  void print(PacketRecord record) {
    Packet packet = record.packet();
    line.print(record, out);
    if (out.options().verbose()) {
      PacketTree.visit(packet, this);
    }
    Packet quoted = packet.quoted();
    Packet shown = quoted == null ? packet : quoted;
    out.body(Style.PLAIN, shown.payloadData(), shown.payloadOffset(), shown.payloadLength());
  }

  @Override
  public FieldVisitor begin(int depth, String title) {
    return out.branch(depth, title);
  }

  @Override
  public void end() {
    out.endLine();
  }
}
