package dev.inspect.decoder.format.layout;

import dev.inspect.capture.Frame;
import dev.inspect.decoder.format.layout.PacketDetail.Dump;
import dev.inspect.decoder.packet.LinkHeaders;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.packet.PacketRecord;
import dev.inspect.decoder.packet.PacketTree;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.text.Buffer;
import dev.inspect.decoder.text.HexDump;

/** A packet: its line, with -v the tree of its layers, and with -A or -X its payload. */
final class PacketLayout implements PacketTree.Visitor {
  private final TextWriter out;
  final PacketLine line;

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
    Dump dump = out.options().packets().dump();
    if (dump == Dump.NONE) {
      out.body(Style.PLAIN, shown.payloadData(), shown.payloadOffset(), shown.payloadLength());
      return;
    }
    if (out.options().whole()) {
      out.lines(Style.PLAIN, shown.payloadData(), shown.payloadOffset(), shown.payloadLength());
    }
    Frame frame = packet.frame();
    int skipped = dump == Dump.PACKET ? LinkHeaders.length(packet) : 0;
    if (dump == Dump.FRAME_WITH_TEXT) {
      out.hexDump(Style.PLAIN, frame.data(), frame.offset(), frame.captured(), 0);
    } else {
      plainHex(frame.data(), frame.offset() + skipped, frame.captured() - skipped);
    }
  }

  /** Rows as tcpdump writes them, for the scripts that read those. */
  private void plainHex(byte[] data, int at, int length) {
    for (int row = 0; row < length; row += HexDump.ROW) {
      Buffer line = out.ascii("\t0x").buffer().hex(row, row > 0xffff ? 8 : 4).ascii(": ");
      for (int i = row; i < Math.min(length, row + HexDump.ROW); i += 2) {
        line.put(' ').hex(data, at + i, Math.min(2, length - i));
      }
      out.endLine();
    }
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
