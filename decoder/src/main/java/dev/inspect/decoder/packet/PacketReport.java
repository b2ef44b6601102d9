package dev.inspect.decoder.packet;

import dev.inspect.decoder.output.Fields;
import dev.inspect.decoder.output.Report;
import dev.inspect.decoder.output.Style;
import dev.inspect.decoder.output.Text;

/** A packet as a record of output. */
public final class PacketReport implements Report {
  /** Says in a few words what the payload of a known protocol is. */
  @FunctionalInterface
  public interface Summarizer {
    /** Writes a summary on the line and returns true, or writes nothing and returns false. */
    boolean summarize(Packet packet, Text out);
  }

  private final PacketLine line;
  private Packet packet = new Packet();

  public PacketReport(Summarizer summarizer) {
    line = new PacketLine(summarizer);
  }

  /** Points this report at a packet. */
  public PacketReport of(Packet packet) {
    this.packet = packet;
    return this;
  }

  @Override
  public void describe(Fields out) {
    PacketFields.describe(packet, out);
  }

  @Override
  public void print(Text out) {
    line.print(packet, out);
    if (out.options().verbose()) {
      PacketTree.print(packet, out);
    }
    Packet quoted = packet.quoted();
    Packet shown = quoted == null ? packet : quoted;
    out.body(Style.PLAIN, shown.payloadData(), shown.payloadOffset(), shown.payloadLength());
  }

  /** A fragment's bytes come with its whole datagram, and an ICMP error's are another packet's. */
  @Override
  public void payload(Bytes out) {
    if (packet.kind != Packet.Kind.FRAGMENT && !packet.quotes) {
      out.accept(packet.payloadData(), packet.payloadOffset(), packet.payloadLength());
    }
  }
}
