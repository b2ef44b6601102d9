package dev.inspect.decoder.format.layout;

import dev.inspect.capture.Frame;
import dev.inspect.decoder.finding.Code;
import dev.inspect.decoder.finding.Finding;
import dev.inspect.decoder.finding.FlowRecord;
import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.flow.State;
import dev.inspect.decoder.text.Units;

/** Flows as rows for people. Rows are not kept, so when a column widens the heading comes again. */
final class FlowLayout {
  private static final int AMOUNT = 9;
  private static final int PACKETS = 14;

  private final FlowColumns columns;
  private int headedWidth;

  FlowLayout(FlowColumns columns) {
    this.columns = columns;
  }

  void print(FlowRecord record, TextWriter out) {
    row(record.flow(), !record.findings().isEmpty(), out);
    for (Side side : Side.values()) {
      String other = record.flow().translatedEndpoint(side);
      if (other != null) {
        out.style(Style.DIM)
            .ascii("    NAT: the ")
            .ascii(side.word())
            .ascii(" is also ")
            .ascii(other)
            .endLine();
      }
    }
    if (out.options().verbose()) {
      record.describeDetail(out.branch(0, "flow"));
      out.endLine();
    }
    for (Finding finding : record.findings()) {
      print(finding, out.ascii("    "));
    }
  }

  /** Writes {@code code: text} and ends the line. */
  static void print(Finding finding, TextWriter out) {
    out.style(finding.code() == Code.CAPTURE_GAP ? Style.WARNING : Style.ERROR)
        .ascii(finding.code().word());
    out.style(Style.PLAIN).ascii(": ").text(finding.text()).endLine();
  }

  private void row(Flow flow, boolean troubled, TextWriter out) {
    int width = columns.fitNumber(flow.id()) + columns.fit(flow);
    if (width != headedWidth) {
      headedWidth = width;
      heading(flow, out);
    }
    columns.print(flow, flow.firstTime(), Side.CLIENT, out);
    right(
        out, flow.firstTime() == Frame.NO_TIME ? "-" : Units.duration(flow.duration()), AMOUNT - 1);
    right(out.style(Style.CLIENT), Units.bytes(flow.bytes(Side.CLIENT)), AMOUNT);
    right(out.style(Style.SERVER), Units.bytes(flow.bytes(Side.SERVER)), AMOUNT + 1);
    String packets = flow.packets(Side.CLIENT) + "/" + flow.packets(Side.SERVER);
    right(out.style(Style.PLAIN), packets, PACKETS);
    right(out, flow.rtt() < 0 ? "-" : Units.duration(flow.rtt()), AMOUNT);
    out.style(troubled ? Style.WARNING : Style.PLAIN).ascii("  ").ascii(flow.state().word());
    Side closer = flow.closedBy();
    if (closer != null && flow.state() != State.REFUSED) {
      out.style(Style.DIM).ascii(" (").ascii(closer.word()).ascii(" first)");
    }
    if (flow.process() != null) {
      FlowColumns.program(flow, out.ascii("  "));
    }
    out.trim().endLine();
  }

  private void heading(Flow flow, TextWriter out) {
    out.style(Style.STRONG);
    if (out.timeWidth() > 0) {
      left(out, "START", out.timeWidth());
    }
    left(out, "FLOW", columns.fitNumber(flow.id()) + 1);
    left(out, "CLIENT", columns.fit(flow) + " > ".length());
    left(out, "SERVER", columns.fit(flow) + "  TCP  ".length());
    right(out, "LASTED", AMOUNT - 1);
    right(out, "SENT", AMOUNT);
    right(out, "RECEIVED", AMOUNT + 1);
    right(out, "PACKETS", PACKETS);
    right(out, "RTT", AMOUNT);
    out.ascii("  STATE").endLine();
  }

  private static void left(TextWriter out, String text, int width) {
    out.buffer().ascii(text).spaces(width - text.length());
  }

  private static void right(TextWriter out, String text, int width) {
    out.buffer().spaces(Math.max(1, width - text.length())).ascii(text);
  }
}
