package dev.inspect.decoder.format.layout;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.text.Buffer;
import dev.inspect.decoder.text.Escapes;
import dev.inspect.decoder.text.Finder;
import dev.inspect.decoder.text.HexDump;
import dev.inspect.decoder.text.Utf8;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes lines for people: colour, aligned columns, and captured bytes made safe. */
public final class TextWriter {
  /** About how many characters of a payload a line shows. */
  private static final int PREVIEW = 64;

  /** The least of a preview that is worth showing, and of one that has a highlight in it. */
  private static final int LEAST_PREVIEW = 16;

  private static final int LEAST_HIGHLIGHTED = 40;

  /** Below this width, lines give up the room that they keep for longer values. */
  private static final int NARROW = 110;

  /** The width of a hex dump with 16 bytes to a row. */
  private static final int HEX_WIDTH = 76;

  private static final int MAX_BYTES_PER_COLUMN = 4;
  private static final int INDENT = 4;

  private final Buffer out;
  private final TextOptions options;
  private final Terminal terminal;
  final TimeColumn times;
  private final @Nullable Finder highlight;
  private final String @Nullable [] styles;
  private Style style = Style.PLAIN;
  private @Nullable FieldTree tree;

  /** The terminal's width, or 0 if lines are not fitted. */
  private int columns;

  /** Where in the buffer this line's preview starts, or -1. */
  private int previewStart = -1;

  public TextWriter(Buffer out, TextOptions options, Terminal terminal) {
    this.terminal = terminal;
    this.out = out;
    this.options = options;
    times = new TimeColumn(options.time());
    highlight = options.color() ? options.highlight() : null;
    styles = options.color() ? sequences() : null;
  }

  private static String[] sequences() {
    return Stream.of(Style.values()).map(Style::ansi).toArray(String[]::new);
  }

  public TextOptions options() {
    return options;
  }

  /** Takes the terminal's present width for the lines that follow. */
  void measure() {
    columns = terminal.columns();
  }

  /** How wide a line may be before it wraps. */
  int room() {
    return columns == 0 ? Integer.MAX_VALUE : columns;
  }

  /** How many columns some safe text takes. */
  int width(String text) {
    return text.codePoints().map(terminal::columnsOf).sum();
  }

  boolean fitted() {
    return columns > 0;
  }

  boolean narrow() {
    return room() < NARROW;
  }

  /** The spaces between two columns. */
  int gap() {
    return narrow() ? 1 : 2;
  }

  /** How far a column of endpoints may grow, so that one long address does not crowd every line. */
  int widestEndpoint() {
    int ipv4 = Math.min(FlowColumns.IPV4_WIDTH, (room() - FlowLayout.BESIDE_ENDPOINTS) / 2);
    return narrow() ? Math.max(ipv4, FlowColumns.LOOPBACK_WIDTH) : ipv4 + (room() - NARROW) / 2;
  }

  /** The buffer itself, for numbers, addresses and our own ASCII. */
  public Buffer buffer() {
    return out;
  }

  /** Sets the style of what follows, up to the next style or the end of the line. */
  @SuppressWarnings("EnumOrdinal") // An index into a table made from the same enum.
  public TextWriter style(Style next) {
    if (styles != null && next != style) {
      out.ascii(styles[next.ordinal()]);
      style = next;
    }
    return this;
  }

  /** Writes our own ASCII. Never pass captured text. */
  public TextWriter ascii(String text) {
    out.ascii(text);
    return this;
  }

  public TextWriter number(long value) {
    out.number(value);
    return this;
  }

  /** Writes text that may come from the wire, escaped to stay on this line. */
  public TextWriter text(String text) {
    byte[] bytes = Utf8.encode(text);
    return text(bytes, 0, bytes.length);
  }

  /** Writes captured bytes, escaped to stay on this line. */
  public TextWriter text(byte[] data, int at, int length) {
    marked(data, at, at + length, at, at + length, false);
    return this;
  }

  /** Writes the time column and the gap after it. */
  public TextWriter time(long nanos) {
    if (options.time() != TextOptions.Time.NONE) {
      style(Style.DIM);
      times.write(out, nanos);
      style(Style.PLAIN).out.spaces(gap());
    }
    return this;
  }

  /** How many columns {@link #time} takes, for a table's heading. */
  public int timeWidth() {
    return times.width() == 0 ? 0 : times.width() + gap();
  }

  /**
   * Pads the ASCII written since the buffer's size was {@code start}, with no change of style in
   * between, to {@code width} columns.
   *
   * @return the column's width from now on: it grows to fit, so that later lines stay aligned
   */
  public int pad(int start, int width) {
    int written = out.size() - start;
    out.spaces(width - written);
    return Math.max(width, written);
  }

  /** Takes back the spaces that were written for something that did not follow. */
  public TextWriter trim() {
    int size = out.size();
    while (size > 0 && out.array()[size - 1] == ' ') {
      size--;
    }
    out.truncate(size);
    return this;
  }

  /** Ends the line, and on a terminal fits it to the width. */
  public void endLine() {
    style(Style.PLAIN);
    if (columns > 0) {
      fit();
    }
    out.put('\n');
  }

  /** Ends a line of payload. The terminal's own wrapping lets it be copied as it is. */
  private void endUnfitted() {
    style(Style.PLAIN).out.put('\n');
  }

  private void fit() {
    int preview = Math.min(previewStart, out.size());
    previewStart = -1;
    int start = out.size();
    while (start > 0 && out.array()[start - 1] != '\n') {
      start--;
    }
    // No character takes more columns than bytes.
    if (out.size() - start <= columns) {
      return;
    }
    String dots = styles == null ? "..." : Style.DIM.ansi() + "..." + Style.PLAIN.ansi();
    List<String> lines =
        preview < 0
            ? LineFitter.wrap(written(start, out.size()), terminal, columns)
            : LineFitter.wrap(
                written(start, preview),
                written(preview, out.size()),
                highlight == null ? LEAST_PREVIEW : LEAST_HIGHLIGHTED,
                dots,
                terminal,
                columns);
    out.truncate(start).put(String.join("\n", lines).getBytes(UTF_8));
  }

  private String written(int from, int to) {
    return new String(out.array(), from, to - from, UTF_8);
  }

  /** Whether payloads go on the record's line, as neither -A nor -X was given. */
  public boolean previews() {
    return !options.whole() && !options.hex();
  }

  /**
   * Writes the start of a payload as the last of this line, or the part around the first highlight.
   */
  public TextWriter preview(byte[] data, int at, int length) {
    int end = at + length;
    int from = at;
    // For a terminal, more than the line can hold is written, and the line's end cuts it.
    int size = columns == 0 ? PREVIEW : MAX_BYTES_PER_COLUMN * columns;
    int context = columns == 0 ? PREVIEW / 4 : LEAST_HIGHLIGHTED / 5;
    int budget = size;
    previewStart = columns == 0 ? -1 : out.size();
    if (highlight != null && highlight.find(data, at, end, at)) {
      int start = highlight.start();
      if (start - at > (columns == 0 ? 2 * context : context)) {
        from = start - context;
        ellipsis();
      }
      int to = Math.min(highlight.end(), start + size);
      marked(data, at, end, from, to, false);
      budget = Math.max(size - (to - from), size / 4);
      from = to;
    }
    if (Escapes.oneLine(out, data, from, end, budget) < end) {
      ellipsis();
    }
    return this;
  }

  private void ellipsis() {
    Style before = style;
    style(Style.DIM).ascii("...").style(before);
  }

  /** Writes a payload under the record's line, as -A and -X ask; with neither, nothing. */
  public void body(Style color, byte[] data, int at, int length) {
    if (options.whole()) {
      lines(color, data, at, length);
    }
    if (options.hex()) {
      hexDump(color, data, at, length, 0);
    }
  }

  /** Writes captured bytes as lines. They are indented, so that none can pass for a record. */
  public void lines(Style color, byte[] data, int at, int length) {
    int end = at + length;
    int unmatched =
        highlight != null && highlight.find(data, at, end, at) ? highlight.start() : end;
    for (int from = at; from < end; ) {
      int next = from;
      while (next < end && data[next] != '\n') {
        next++;
      }
      int to = next < end && next > from && data[next - 1] == '\r' ? next - 1 : next;
      if (to > from) {
        style(color).out.spaces(INDENT);
      }
      if (to <= unmatched) {
        Escapes.lines(out, data, from, to);
      } else {
        // Searching line by line keeps the work linear in a payload of many lines.
        marked(data, from, Math.min(end, to + PREVIEW), from, to, true);
      }
      endUnfitted();
      from = next + 1;
    }
  }

  /** Writes a hex dump whose first byte is numbered {@code offset}. */
  public void hexDump(Style color, byte[] data, int at, int length, long offset) {
    int end = at + length;
    boolean found = highlight != null && highlight.find(data, at, end, at);
    int row =
        room() < HEX_WIDTH + (offset + length > 1 << 16 ? 4 : 0) ? HexDump.ROW / 2 : HexDump.ROW;
    for (int from = at; from < end; from += row) {
      int count = Math.min(row, end - from);
      int marks = 0;
      while (found && highlight != null && highlight.start() < from + count) {
        for (int i = Math.max(highlight.start(), from);
            i < highlight.end() && i < from + count;
            i++) {
          marks |= 1 << (i - from);
        }
        if (highlight.end() > from + count) {
          break;
        }
        int next = Math.max(highlight.end(), highlight.start() + 1);
        found = next < end && highlight.find(data, at, end, next);
      }
      style(Style.DIM).out.spaces(INDENT);
      HexDump.offset(out, offset + from - at, offset + length);
      style(color);
      if (marks == 0 && row == HexDump.ROW) {
        HexDump.row(out, data, from, count);
      } else {
        markedRow(color, data, from, count, row, marks);
      }
      endUnfitted();
    }
  }

  /** Writes a row of a hex dump, highlighting the bytes whose bits are set in {@code marks}. */
  private void markedRow(Style color, byte[] data, int at, int count, int row, int marks) {
    for (int i = 0; i < row; i++) {
      style(color).out.spaces(i % 8 == 0 ? 2 : 1);
      if (i < count) {
        style((marks >> i & 1) != 0 ? Style.MATCH : color).out.hex(data, at + i, 1);
      } else {
        out.spaces(2);
      }
    }
    style(color).out.spaces(2);
    for (int i = 0; i < count; i++) {
      style((marks >> i & 1) != 0 ? Style.MATCH : color).out.put(HexDump.shown(data[at + i]));
    }
  }

  /**
   * Starts a line of detail under a record, and returns the fields to show on it. Finish with
   * {@link #endLine}.
   */
  public FieldVisitor branch(int depth, String title) {
    if (tree == null) {
      tree = new FieldTree(this);
    }
    tree.start(INDENT + 2 * depth, title);
    return tree;
  }

  /** Escapes {@code from} to {@code to} of the bytes {@code at} to {@code end}, with highlights. */
  private void marked(byte[] data, int at, int end, int from, int to, boolean tabs) {
    Style before = style;
    int done = from;
    while (highlight != null && done < to && highlight.find(data, at, end, done)) {
      int start = highlight.start();
      int stop = Math.min(highlight.end(), to);
      if (start >= stop) {
        break;
      }
      escape(data, done, start, tabs);
      style(Style.MATCH).escape(data, start, stop, tabs);
      style(before);
      done = stop;
    }
    escape(data, done, to, tabs);
  }

  private void escape(byte[] data, int from, int to, boolean tabs) {
    if (tabs) {
      Escapes.lines(out, data, from, to);
      return;
    }
    for (int i = from; i < to; ) {
      i = Escapes.oneLine(out, data, i, to, 4096);
    }
  }
}
