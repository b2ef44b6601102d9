package dev.inspect.decoder.flow;

import dev.inspect.decoder.output.Addresses;
import dev.inspect.decoder.output.Buffer;
import dev.inspect.decoder.output.Fields;
import dev.inspect.decoder.output.Key;
import dev.inspect.decoder.output.Style;
import dev.inspect.decoder.output.Text;

/** Writes flows' endpoints. In text the columns widen to fit, and stay so. */
final class EndpointColumns {
  private static final int LOOPBACK_WIDTH = "127.0.0.1:65535".length();
  private static final int IPV4_WIDTH = "255.255.255.255:65535".length();

  private final byte[] address = new byte[16];
  private final Buffer scratch = new Buffer();
  private int numberWidth = "FLOW".length();
  private int width = LOOPBACK_WIDTH;

  void describe(Flow flow, Side side, Key addressKey, Key portKey, Fields out) {
    out.ip(addressKey, address, 0, flow.address(side, address));
    out.number(portKey, flow.port(side));
  }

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

  void print(Flow flow, Side from, Text out) {
    fit(flow);
    column(flow, from, out);
    out.style(Style.DIM).ascii(" > ");
    column(flow, from.other(), out);
    out.style(Style.PLAIN);
  }

  private void column(Flow flow, Side side, Text out) {
    int start = out.style(side.style()).buffer().size();
    write(flow, side, out.buffer());
    out.pad(start, width);
  }

  String text(Flow flow, Side side) {
    scratch.clear();
    write(flow, side, scratch);
    return scratch.toString();
  }

  private void write(Flow flow, Side side, Buffer out) {
    Addresses.endpoint(out, address, 0, flow.address(side, address), flow.port(side));
  }
}
