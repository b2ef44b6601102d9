package dev.inspect.decoder.format.layout;

import dev.inspect.capture.Frame;
import dev.inspect.decoder.finding.Code;
import dev.inspect.decoder.finding.Finding;
import dev.inspect.decoder.finding.FlowRecord;
import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.flow.State;
import dev.inspect.decoder.text.Buffer;
import dev.inspect.decoder.text.Units;
import java.util.EnumSet;
import java.util.Set;

/**
 * Flows as rows for people. Rows are not kept, so when a column widens the heading comes again. On
 * a terminal, the columns that tell least give way.
 */
final class FlowLayout {
  private static final Side[] SIDES = Side.values();
  private static final int AMOUNT = 9;
  private static final int PACKETS = 14;

  private static final int STATE = "  half_closed".length();

  /** What the narrowest row holds beside its two endpoints. */
  static final int BESIDE_ENDPOINTS = "FLOW ".length() + " > ".length() + STATE;

  /** What may be left out, in the order in which it is. */
  private enum Part {
    CLOSER(" (server first)".length()),
    PACKETS(FlowLayout.PACKETS),
    RTT(AMOUNT),
    START(0),
    LASTED(AMOUNT + 1),
    /** Without this room, a program's name wraps. */
    PROGRAM("  [program 12345]".length()),
    TRANSPORT("  TCP".length()),
    BYTES(2 * AMOUNT + 1);

    final int width;

    Part(int width) {
      this.width = width;
    }
  }

  private final FlowColumns columns;
  private final Set<Part> shown = EnumSet.noneOf(Part.class);
  private final Buffer scratch = new Buffer(48);
  private int headedWidth;
  private int headedRoom;
  private boolean programs;

  FlowLayout(FlowColumns columns) {
    this.columns = columns;
  }

  void print(FlowRecord record, TextWriter out) {
    row(record, out);
    for (Side side : SIDES) {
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
    for (int i = 0; i < record.findings().size(); i++) {
      print(record.findings().get(i), out.ascii("    "));
    }
  }

  /** Writes {@code code: text} and ends the line. */
  static void print(Finding finding, TextWriter out) {
    out.style(finding.code() == Code.CAPTURE_GAP ? Style.WARNING : Style.ERROR)
        .ascii(finding.code().word());
    out.style(Style.PLAIN).ascii(": ").text(finding.text()).endLine();
  }

  private void row(FlowRecord record, TextWriter out) {
    Flow flow = record.flow();
    boolean troubled = !record.findings().isEmpty();
    int width = columns.fitNumber(flow.id()) + 1 + 2 * columns.fit(flow, out) + " > ".length();
    boolean firstProgram = out.fitted() && !programs && flow.process() != null;
    if (width != headedWidth || out.room() != headedRoom || firstProgram) {
      headedWidth = width;
      headedRoom = out.room();
      programs |= firstProgram;
      choose(out);
      heading(flow, out);
    }
    if (shown.contains(Part.START)) {
      out.time(flow.firstTime());
    }
    columns.endpoints(flow, Side.CLIENT, out);
    if (columns.overflows(flow, out)) {
      // The rest goes on a line of its own, to stay under its headings.
      out.trim().endLine();
      out.buffer().spaces(width + (shown.contains(Part.START) ? out.timeWidth() : 0));
    }
    if (shown.contains(Part.TRANSPORT)) {
      FlowColumns.transport(flow, out);
    }
    if (shown.contains(Part.LASTED)) {
      String lasted = flow.firstTime() == Frame.NO_TIME ? "-" : Units.duration(flow.duration());
      right(out.ascii("  ").style(Style.PLAIN), lasted, AMOUNT - 1);
    }
    if (shown.contains(Part.BYTES)) {
      right(out.style(Style.CLIENT), Units.bytes(flow.bytes(Side.CLIENT)), AMOUNT);
      right(out.style(Style.SERVER), Units.bytes(record.received()), AMOUNT + 1);
    }
    out.style(Style.PLAIN);
    if (shown.contains(Part.PACKETS)) {
      scratch.clear();
      scratch.number(flow.packets(Side.CLIENT)).put('/').number(flow.packets(Side.SERVER));
      out.buffer()
          .spaces(Math.max(1, PACKETS - scratch.size()))
          .put(scratch.array(), 0, scratch.size());
    }
    if (shown.contains(Part.RTT)) {
      right(out, flow.rtt() < 0 ? "-" : Units.duration(flow.rtt()), AMOUNT);
    }
    out.style(troubled ? Style.WARNING : Style.PLAIN).ascii("  ").ascii(record.condition());
    Side closer = flow.closedBy();
    if (closer != null
        && flow.state() != State.REFUSED
        && record.condition().startsWith(flow.state().word())
        && shown.contains(Part.CLOSER)) {
      out.style(Style.DIM).ascii(" (").ascii(closer.word()).ascii(" first)");
    }
    if (flow.process() != null) {
      FlowColumns.program(flow, out.ascii("  "));
    }
    out.trim().endLine();
  }

  private void choose(TextWriter out) {
    int left = out.room() - headedWidth - STATE;
    for (Part part : Part.values()) {
      shown.add(part);
      left -= width(part, out);
    }
    for (Part part : Part.values()) {
      if (left < 0) {
        shown.remove(part);
        left += width(part, out);
      }
    }
  }

  private int width(Part part, TextWriter out) {
    return part == Part.START
        ? out.timeWidth()
        : part == Part.PROGRAM && !programs ? 0 : part.width;
  }

  private void heading(Flow flow, TextWriter out) {
    out.style(Style.STRONG);
    if (shown.contains(Part.START) && out.timeWidth() > 0) {
      left(out, "START", out.timeWidth());
    }
    int endpoint = columns.fit(flow, out);
    left(out, "FLOW", columns.fitNumber(flow.id()) + 1);
    left(out, "CLIENT", endpoint + " > ".length());
    left(out, "SERVER", endpoint + (shown.contains(Part.TRANSPORT) ? Part.TRANSPORT.width : 0));
    if (shown.contains(Part.LASTED)) {
      right(out, "LASTED", Part.LASTED.width);
    }
    if (shown.contains(Part.BYTES)) {
      right(out, "SENT", AMOUNT);
      right(out, "RECEIVED", AMOUNT + 1);
    }
    if (shown.contains(Part.PACKETS)) {
      right(out, "PACKETS", PACKETS);
    }
    if (shown.contains(Part.RTT)) {
      right(out, "RTT", AMOUNT);
    }
    out.ascii("  STATE").endLine();
  }

  private static void left(TextWriter out, String text, int width) {
    out.buffer().ascii(text).spaces(width - text.length());
  }

  private static void right(TextWriter out, String text, int width) {
    out.buffer().spaces(Math.max(1, width - text.length())).ascii(text);
  }
}
