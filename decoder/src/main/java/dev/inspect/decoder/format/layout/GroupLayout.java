package dev.inspect.decoder.format.layout;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inspect.capture.Frame;
import dev.inspect.decoder.format.FieldWriter;
import dev.inspect.decoder.group.GroupKey;
import dev.inspect.decoder.group.GroupRecord;
import dev.inspect.decoder.group.Grouping;
import dev.inspect.decoder.group.Measure;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.record.NoFields;
import dev.inspect.decoder.text.Buffer;
import dev.inspect.decoder.text.Escapes;
import dev.inspect.decoder.text.Units;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/** Groups as a table under a heading, with a bar beside each row. */
final class GroupLayout {
  private static final int LINE = 80;
  private static final int GAP = 2;
  private static final int SHORTEST_BAR = 5;
  private static final int LONGEST_BAR = 40;

  /** A longer value pushes the rest of its own row, and leaves the others as they are. */
  private static final int WIDEST_KEY = 48;

  private final KeyText keyText = new KeyText();
  private List<GroupRecord> table = List.of();
  private List<Measure> measures = List.of();
  private Measure barred = Measure.COUNT;
  private int[] widths = new int[0];
  private int barWidth;

  /** The amount that fills the bar. */
  private long full;

  /** One value as safe text. */
  private static final class KeyText extends FieldWriter {
    final Buffer text = new Buffer();
    long time = Frame.NO_TIME;

    final FieldVisitor clock =
        new NoFields() {
          @Override
          public void time(Field field, long nanos) {
            time = nanos;
          }
        };

    @Override
    protected Buffer open(Field field, boolean string) {
      return text;
    }

    @Override
    protected void close(boolean string) {}

    @Override
    public void text(Field field, byte[] data, int at, int length) {
      if (length == 0) {
        text.ascii("\"\"");
      }
      for (int i = at; i < at + length; ) {
        i = Escapes.oneLine(text, data, i, at + length, GroupKey.MAX_VALUE);
      }
    }

    @Override
    public void entry(String name, String value) {}

    @Override
    public void beginObject(Field field) {}

    @Override
    public void endObject() {}

    @Override
    public void beginList(Field field) {}

    @Override
    public void endList() {}
  }

  void print(GroupRecord row, TextWriter out) {
    if (table.isEmpty() || table.get(0) != row.table().get(0)) {
      table = row.table();
      if (fit(row, out)) {
        heading(row.grouping(), out);
      }
    }
    if (row.grouping().every() != null) {
      row.describeTime(keyText.clock);
      out.time(keyText.time);
    }
    int keys = row.grouping().by().size();
    for (int i = 0; i < keys; i++) {
      String text = key(row, i);
      out.style(row.overflow() ? Style.WARNING : Style.STRONG).buffer().put(text.getBytes(UTF_8));
      out.style(Style.PLAIN).buffer().spaces(Math.max(0, widths[i] - out.width(text)) + GAP);
    }
    for (int i = 0; i < measures.size(); i++) {
      Measure measure = measures.get(i);
      boolean bad =
          row.get(measure) > 0 && (measure == Measure.FAILED || measure == Measure.INCOMPLETE);
      right(
          amount(measure, row.get(measure)),
          widths[keys + i],
          out.style(bad ? Style.ERROR : Style.PLAIN));
    }
    out.style(Style.PLAIN);
    if (row.overflow()) {
      out.style(Style.WARNING).ascii("too many groups");
    } else if (row.get(barred) > 0) {
      out.style(Style.CLIENT)
          .ascii("#".repeat((int) Math.ceil((double) barWidth * row.get(barred) / full)));
    }
    out.trim().endLine();
  }

  /** Makes room for the rows of a table, and says whether the heading has changed. */
  private boolean fit(GroupRecord first, TextWriter out) {
    Grouping grouping = first.grouping();
    barred = Objects.requireNonNullElse(grouping.measure(), Measure.COUNT);
    List<Measure> shown = first.measures().stream().filter(measure -> shows(measure, out)).toList();
    int keys = grouping.by().size();
    int[] before = widths;
    widths = shown.equals(measures) ? before.clone() : new int[keys + shown.size()];
    measures = shown;
    boolean series = grouping.every() != null;
    int used = series ? out.timeWidth() : 0;
    for (int i = 0; i < widths.length; i++) {
      widths[i] =
          Math.max(
              widths[i],
              i < keys ? grouping.by().get(i).length() : headed(measures.get(i - keys), series));
      for (GroupRecord row : table) {
        int needed =
            i < keys
                ? out.width(key(row, i))
                : amount(measures.get(i - keys), row.get(measures.get(i - keys))).length();
        widths[i] = Math.max(widths[i], Math.min(needed, WIDEST_KEY));
      }
      used += widths[i] + GAP;
    }
    barWidth =
        Math.max(
            SHORTEST_BAR, Math.min(LONGEST_BAR, (out.fitted() ? out.room() - 1 : LINE) - used));
    long most =
        table.stream()
            .filter(row -> !row.overflow())
            .mapToLong(row -> row.get(barred))
            .max()
            .orElse(0);
    boolean outgrown = most > full;
    if (outgrown) {
      // Later spans are not known yet, so a series leaves them room, and names its scale.
      full = series ? roundUp(most) : most;
    }
    return outgrown || !Arrays.equals(before, widths);
  }

  /** A column that has nothing to say is left out, and so are the lesser ones without -v. */
  private boolean shows(Measure measure, TextWriter out) {
    if (measure == barred || measures.contains(measure)) {
      return true;
    }
    return switch (measure) {
      case COUNT, BYTES, FAILED -> true;
      case INCOMPLETE -> table.stream().anyMatch(row -> row.get(measure) > 0);
      case MIN, P99 -> out.options().verbose();
      case P50, P95, MAX -> table.stream().anyMatch(row -> row.get(measure) >= 0);
    };
  }

  /** A series starts its columns wide, so that its heading is seldom repeated. */
  private static int headed(Measure measure, boolean series) {
    return Math.max(measure.word().length(), series ? "1.00 ms".length() : 0);
  }

  /** The next of 10, 20, 50, 100 and so on, with a quarter to spare. */
  private static long roundUp(long amount) {
    for (long power = 10; power < Long.MAX_VALUE / 10; power *= 10) {
      for (int step : new int[] {1, 2, 5}) {
        if (step * power * 0.8 >= (double) amount) {
          return step * power;
        }
      }
    }
    return amount;
  }

  private void heading(Grouping grouping, TextWriter out) {
    out.style(Style.DIM);
    if (grouping.every() != null && out.timeWidth() > 0) {
      out.ascii("time").buffer().spaces(out.timeWidth() - "time".length());
    }
    int keys = grouping.by().size();
    for (int i = 0; i < keys; i++) {
      String name = grouping.by().get(i);
      out.text(name).buffer().spaces(widths[i] - name.length() + GAP);
    }
    for (int i = 0; i < measures.size(); i++) {
      right(measures.get(i).word(), widths[keys + i], out);
    }
    if (grouping.every() != null && full > 0) {
      String scale = amount(barred, full) + "|";
      out.buffer().spaces(barWidth - scale.length()).ascii(scale);
    }
    out.trim().endLine();
  }

  private static void right(String text, int width, TextWriter out) {
    out.buffer().spaces(width - text.length()).ascii(text).spaces(GAP);
  }

  private String key(GroupRecord row, int field) {
    keyText.text.clear();
    row.describeKey(field, keyText);
    return row.overflow() ? "(others)" : keyText.text.size() == 0 ? "-" : keyText.text.toString();
  }

  private static String amount(Measure measure, long value) {
    if (measure.isLatency()) {
      return value < 0 ? "-" : Units.duration(value);
    }
    return measure == Measure.BYTES ? Units.bytes(value) : Long.toString(value);
  }
}
