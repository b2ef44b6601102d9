package dev.inspect.decoder.view.top;

import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.text.Buffer;
import dev.inspect.decoder.text.Escapes;
import dev.inspect.decoder.text.Units;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;

/** The last bytes of a conversation, and who said which. */
final class Transcript {
  private static final int BYTES = 8192;
  private static final int TURNS = 64;

  /** A run of bytes from one side, or a gap. */
  private static final class Turn {
    final Side from;
    final boolean gap;
    long length;

    Turn(Side from, boolean gap) {
      this.from = from;
      this.gap = gap;
    }
  }

  private final Deque<Turn> turns = new ArrayDeque<>(2);

  /** It grows to its full size before it first wraps. */
  private byte[] ring = new byte[0];

  private long written;

  /** With {@code joins}, bytes that follow others from the same side go on with their turn. */
  void data(Side from, boolean joins, byte[] data, int at, int length) {
    turn(from, false, joins).length += length;
    written += length;
    if (ring.length < Math.min(written, BYTES)) {
      ring = Arrays.copyOf(ring, (int) Math.min(2 * written, BYTES));
    }
    for (int left = Math.min(length, BYTES); left > 0; ) {
      int to = (int) ((written - left) % BYTES);
      int count = Math.min(left, BYTES - to);
      System.arraycopy(data, at + length - left, ring, to, count);
      left -= count;
    }
  }

  void gap(Side from, long missing) {
    turn(from, true, true).length += missing;
  }

  private Turn turn(Side from, boolean gap, boolean joins) {
    Turn last = turns.peekLast();
    if (last == null || !joins || last.from != from || last.gap != gap) {
      if (turns.size() == TURNS) {
        turns.remove();
      }
      last = new Turn(from, gap);
      turns.add(last);
    }
    return last;
  }

  /** The dialogue as lines that are safe on a terminal. */
  List<Line> lines() {
    List<Line> lines = new ArrayList<>();
    long oldest = Math.max(0, written - BYTES);
    long end = written - turns.stream().mapToLong(turn -> turn.gap ? 0 : turn.length).sum();
    if (Math.max(oldest, end) > 0) {
      lines.add(
          new Line(
              Line.Kind.HEADING,
              "[" + Units.bytes(Math.max(oldest, end)) + " before this not kept]"));
    }
    for (Turn turn : turns) {
      long start = end;
      end += turn.gap ? 0 : turn.length;
      if (end > oldest || start >= oldest) {
        String heading = turn.from.word() + ", " + Units.bytes(turn.length);
        lines.add(
            turn.gap
                ? new Line(Line.Kind.GAP, heading + " missing")
                : new Line(Line.Kind.HEADING, heading));
        escape(Math.max(start, oldest), end)
            .lines()
            .forEach(
                line ->
                    lines.add(
                        new Line(
                            turn.from == Side.CLIENT ? Line.Kind.CLIENT : Line.Kind.SERVER, line)));
      }
    }
    return lines;
  }

  private String escape(long start, long end) {
    byte[] bytes = new byte[(int) (end - start)];
    for (int i = 0; i < bytes.length; i++) {
      bytes[i] = ring[(int) ((start + i) % BYTES)];
    }
    Buffer out = new Buffer();
    for (int at = 0, feed; at < bytes.length; at = feed + 1) {
      feed = Scan.indexOf(bytes, at, bytes.length, '\n');
      feed = feed < 0 ? bytes.length : feed;
      int stop = feed < bytes.length && feed > at && bytes[feed - 1] == '\r' ? feed - 1 : feed;
      Escapes.lines(out.ascii(stop > at ? "    " : ""), bytes, at, stop);
      out.put('\n');
    }
    return out.toString().replace("\t", "    ");
  }
}
