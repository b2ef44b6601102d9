package dev.inspect.decoder.format.layout;

import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.text.Addresses;
import dev.inspect.decoder.text.Buffer;

/** The columns that start a line about a flow. They widen to fit, and stay so. */
final class FlowColumns {
  private static final int LOOPBACK_WIDTH = "127.0.0.1:65535".length();
  private static final int IPV4_WIDTH = "255.255.255.255:65535".length();

  private final byte[] address = new byte[16];
  private final Buffer scratch = new Buffer();
  private int numberWidth = "FLOW".length();
  private int width = LOOPBACK_WIDTH;

  /** Widens the columns for a flow, and returns the width of each. */
  int fit(Flow flow) {
    width = Math.max(width, Math.max(need(flow, Side.CLIENT), need(flow, Side.SERVER)));
    return width;
  }

  private int need(Flow flow, Side side) {
    if (flow.address(side, address) == 4) {
      return address[0] == 127 && address[1] == 0 && address[2] == 0 && address[3] == 1
          ? LOOPBACK_WIDTH
          : IPV4_WIDTH;
    }
    scratch.clear();
    write(flow, side, scratch);
    return scratch.size();
  }

  /** Widens the column of flows' numbers for one, and returns its width. */
  int fitNumber(long id) {
    numberWidth =
        Math.max(numberWidth, 1 + Buffer.digitCount((int) Math.min(id, Integer.MAX_VALUE)));
    return numberWidth;
  }

  /** Starts a line about a flow: time, number, endpoints, protocol and program. */
  void heading(Flow flow, long time, Side from, TextWriter out) {
    print(flow, time, from, out);
    program(flow, out);
  }

  /** Writes the part of a {@link #heading} that is as wide on every line. */
  void print(Flow flow, long time, Side from, TextWriter out) {
    int start = out.time(time).style(Style.DIM).buffer().size();
    out.ascii("#").number(flow.id()).pad(start, fitNumber(flow.id()));
    fit(flow);
    column(flow, from, out.ascii(" "));
    out.style(Style.DIM).ascii(" > ");
    column(flow, from.other(), out);
    out.style(Style.PROTOCOL).ascii(flow.tcp() ? "  TCP  " : "  UDP  ").style(Style.PLAIN);
  }

  /** Writes the local program and a space, if it is known. */
  static void program(Flow flow, TextWriter out) {
    String process = flow.process();
    if (process != null) {
      out.style(Style.GOOD).ascii("[").text(process).ascii(" ").number(flow.pid()).ascii("] ");
    }
    out.style(Style.PLAIN);
  }

  private void column(Flow flow, Side side, TextWriter out) {
    int start = out.style(Style.of(side)).buffer().size();
    write(flow, side, out.buffer());
    out.pad(start, width);
  }

  private void write(Flow flow, Side side, Buffer out) {
    Addresses.endpoint(out, address, 0, flow.address(side, address), flow.port(side));
  }
}
