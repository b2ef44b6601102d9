package dev.inspect.decoder.format.layout;

import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.text.Addresses;
import dev.inspect.decoder.text.Buffer;
import org.jspecify.annotations.Nullable;

/** The columns that start a line about a flow. They widen to fit, and stay so. */
final class FlowColumns {
  static final int LOOPBACK_WIDTH = "127.0.0.1:65535".length();
  static final int IPV4_WIDTH = "255.255.255.255:65535".length();

  private final byte[] address = new byte[16];
  private final Buffer scratch = new Buffer();
  private int numberWidth = "FLOW".length();
  private int width = LOOPBACK_WIDTH;
  private @Nullable Flow measured;
  private boolean measuredNarrow;
  private int needed;

  /** Widens the columns for a flow as far as they may go, and returns the width of each. */
  int fit(Flow flow, TextWriter out) {
    int wanted = need(flow, out);
    int widest = out.widestEndpoint();
    width = Math.min(widest, wanted > widest ? width : Math.max(width, wanted));
    return width;
  }

  /** Whether an endpoint of a flow is wider than its column. */
  boolean overflows(Flow flow, TextWriter out) {
    return out.fitted() && need(flow, out) > width;
  }

  private int need(Flow flow, TextWriter out) {
    // A line asks several times, and a flow's lines often follow one another.
    if (flow != measured || out.narrow() != measuredNarrow) {
      measured = flow;
      measuredNarrow = out.narrow();
      needed = Math.max(need(flow, Side.CLIENT, out), need(flow, Side.SERVER, out));
    }
    return needed;
  }

  private int need(Flow flow, Side side, TextWriter out) {
    if (flow.address(side, address) == 4 && !out.narrow()) {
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
    endpoints(flow, from, out.time(time));
    if (!out.narrow()) {
      transport(flow, out);
    }
    out.ascii("  ").style(Style.PLAIN);
    program(flow, out);
  }

  /** Writes a flow's number and its endpoints. */
  void endpoints(Flow flow, Side from, TextWriter out) {
    int start = out.style(Style.DIM).buffer().size();
    out.ascii("#").number(flow.id()).pad(start, fitNumber(flow.id()));
    fit(flow, out);
    column(flow, from, out.ascii(" "));
    out.style(Style.DIM).ascii(" > ");
    column(flow, from.other(), out);
  }

  static void transport(Flow flow, TextWriter out) {
    out.style(Style.PROTOCOL).ascii(flow.tcp() ? "  TCP" : "  UDP");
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
