package dev.inspect.decoder.format.layout;

import dev.inspect.decoder.flow.DataRecord;
import dev.inspect.decoder.flow.GapRecord;

/** The bytes of a stream, and its gaps, after their heading. */
final class StreamLayout {
  private StreamLayout() {}

  static void print(GapRecord gap, TextWriter out) {
    out.style(Style.WARNING).ascii("[").number(gap.missing()).ascii(" B missing at offset ");
    out.number(gap.offset()).ascii("]").endLine();
  }

  static void print(DataRecord piece, TextWriter out) {
    out.number(piece.length()).ascii(" B");
    if (out.options().verbose()) {
      out.style(Style.DIM).ascii(" at offset ").number(piece.offset());
    }
    out.endLine();
    Style color = Style.of(piece.from());
    if (out.options().whole() || !out.options().hex()) {
      out.lines(color, piece.data(), piece.at(), piece.length());
    }
    if (out.options().hex()) {
      out.hexDump(color, piece.data(), piece.at(), piece.length(), piece.offset());
    }
  }
}
