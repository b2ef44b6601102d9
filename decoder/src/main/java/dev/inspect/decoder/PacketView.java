package dev.inspect.decoder;

import dev.inspect.decoder.output.Printer;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.packet.PacketReport;
import dev.inspect.decoder.packet.PacketSink;

/** The view that prints one record for each packet. */
public final class PacketView implements PacketSink {
  private final Printer printer;
  private final PacketReport report;

  public PacketView(Printer printer, PacketReport.Summarizer summarizer) {
    this.printer = printer;
    report = new PacketReport(summarizer);
  }

  @Override
  public void packet(Packet packet) {
    printer.print(report.of(packet));
  }
}
