package dev.inspect.decoder.table;

import dev.inspect.capture.Frame;
import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.flow.State;
import dev.inspect.decoder.flow.Units;
import dev.inspect.decoder.output.Style;
import dev.inspect.decoder.output.Text;

/** Flows as rows for people. Rows are not kept, so when a column widens the heading comes again. */
final class Table {
  private static final int AMOUNT = 9;
  private static final int PACKETS = 14;

  private int headedWidth;

  void row(Flow flow, boolean troubled, Text out) {
    int width = flow.numberWidth() + flow.endpointWidth();
    if (width != headedWidth) {
      headedWidth = width;
      heading(flow, out);
    }
    flow.columns(out, flow.firstTime(), Side.CLIENT);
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
      flow.program(out.ascii("  "));
    }
    out.trim().endLine();
  }

  private static void heading(Flow flow, Text out) {
    out.style(Style.STRONG);
    if (out.timeWidth() > 0) {
      left(out, "START", out.timeWidth());
    }
    left(out, "FLOW", flow.numberWidth() + 1);
    left(out, "CLIENT", flow.endpointWidth() + " > ".length());
    left(out, "SERVER", flow.endpointWidth() + "  TCP  ".length());
    right(out, "LASTED", AMOUNT - 1);
    right(out, "SENT", AMOUNT);
    right(out, "RECEIVED", AMOUNT + 1);
    right(out, "PACKETS", PACKETS);
    right(out, "RTT", AMOUNT);
    out.ascii("  STATE").endLine();
  }

  private static void left(Text out, String text, int width) {
    out.buffer().ascii(text).spaces(width - text.length());
  }

  private static void right(Text out, String text, int width) {
    out.buffer().spaces(Math.max(1, width - text.length())).ascii(text);
  }
}
