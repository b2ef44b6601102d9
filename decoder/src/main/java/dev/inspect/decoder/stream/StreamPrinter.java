package dev.inspect.decoder.stream;

import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.flow.StreamListener;
import dev.inspect.decoder.output.Fields;
import dev.inspect.decoder.output.Key;
import dev.inspect.decoder.output.Printer;
import dev.inspect.decoder.output.Report;
import dev.inspect.decoder.output.Style;
import dev.inspect.decoder.output.Text;

/** Prints flows' bytes as {@code data} and {@code gap} records. */
public final class StreamPrinter {
  private static final Key SIDE = Key.of("side");
  private static final Key OFFSET = Key.of("offset");
  private static final Key MISSING = Key.of("missing");
  private static final byte[] NOTHING = {};

  private final Printer printer;

  public StreamPrinter(Printer printer) {
    this.printer = printer;
  }

  /** Returns the listener that prints a flow. */
  public StreamListener listener(Flow flow) {
    return new Piece(flow);
  }

  /** A flow's listener is also its one record, filled in anew for each piece. */
  private final class Piece implements StreamListener, Report {
    private final Flow flow;
    private Side from = Side.CLIENT;
    private long time;
    private long offset;
    private long missing;
    private byte[] data = NOTHING;
    private int at;
    private int length;

    Piece(Flow flow) {
      this.flow = flow;
    }

    @Override
    public void data(Side from, long time, long offset, byte[] data, int at, int length) {
      this.data = data;
      this.at = at;
      this.length = length;
      emit(from, time, offset, 0);
      this.data = NOTHING;
    }

    @Override
    public void gap(Side from, long time, long offset, long missing) {
      emit(from, time, offset, missing);
    }

    private void emit(Side from, long time, long offset, long missing) {
      this.from = from;
      this.time = time;
      this.offset = offset;
      this.missing = missing;
      printer.print(this);
    }

    @Override
    public void describe(Fields out) {
      out.word(Key.TYPE, missing > 0 ? "gap" : "data");
      out.time(Key.TIME, time);
      flow.describe(out, from);
      out.word(SIDE, from.word());
      out.number(OFFSET, offset);
      if (missing > 0) {
        out.number(MISSING, missing);
      } else {
        out.payload(data, at, length);
      }
    }

    @Override
    public void print(Text out) {
      flow.heading(out, time, from);
      if (missing > 0) {
        out.style(Style.WARNING).ascii("[").number(missing).ascii(" B missing at offset ");
        out.number(offset).ascii("]").endLine();
        return;
      }
      out.number(length).ascii(" B");
      if (out.options().verbose()) {
        out.style(Style.DIM).ascii(" at offset ").number(offset);
      }
      out.endLine();
      if (out.options().whole() || !out.options().hex()) {
        out.lines(from.style(), data, at, length);
      }
      if (out.options().hex()) {
        out.hexDump(from.style(), data, at, length, offset);
      }
    }

    @Override
    public void payload(Bytes out) {
      if (missing == 0) {
        out.accept(data, at, length);
      }
    }
  }
}
