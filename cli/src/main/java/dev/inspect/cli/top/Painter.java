package dev.inspect.cli.top;

import dev.inspect.decoder.finding.Finding;
import dev.inspect.decoder.format.layout.Style;
import dev.inspect.decoder.text.Units;
import dev.inspect.decoder.view.top.Line;
import dev.inspect.decoder.view.top.Row;
import dev.inspect.decoder.view.top.Snapshot;
import java.util.ArrayList;
import java.util.List;
import org.jline.utils.AttributedString;
import org.jline.utils.AttributedStyle;

/** Lays out one screen: a line of status, a body, and a line of keys. */
record Painter(Palette palette, Controls controls, int width, int height) {
  /** The lines that are not rows: status, heading and keys. */
  static final int FRAME = 3;

  private static final String LIST_KEYS =
      "q quit  Enter stream  s sort  / filter  ! problems  p pause  Up/Down select";
  private static final String STREAM_KEYS = "q quit  Esc back  p pause  Up/Down scroll";

  List<AttributedString> list(Snapshot snapshot, List<Row> listed) {
    int position = controls.position(listed);
    List<AttributedString> notes = listed.isEmpty() ? List.of() : findings(listed.get(position));
    int page = Math.max(1, height - FRAME - notes.size());
    int first = Math.max(0, position - page + 1);
    List<Row> shown = listed.subList(first, Math.min(listed.size(), first + page));
    Columns columns = new Columns(palette, shown, width);
    List<AttributedString> lines = new ArrayList<>();
    lines.add(bar(status(snapshot, listed.size())));
    lines.add(columns.heading());
    for (int i = 0; i < shown.size(); i++) {
      AttributedString line = columns.row(shown.get(i));
      lines.add(first + i == position ? bar(line.toString()) : line);
    }
    fill(lines, height - 1 - notes.size());
    lines.addAll(notes);
    lines.add(
        controls.typing
            ? new AttributedString("filter: " + controls.filter + "_")
            : styled(Style.DIM, LIST_KEYS));
    return lines;
  }

  List<AttributedString> stream(Row row, List<Line> stream) {
    List<AttributedString> lines = new ArrayList<>();
    String title = "flow " + row.id() + "  " + row.client() + " > " + row.server();
    lines.add(bar(pause() + title + "  " + row.state() + "  " + row.process()));
    lines.addAll(findings(row));
    List<AttributedString> body = new ArrayList<>();
    for (Line line : stream) {
      body.addAll(styled(style(line.kind()), line.text()).columnSplitLength(width));
    }
    if (body.isEmpty()) {
      body.add(styled(Style.DIM, "[no bytes]"));
    }
    int page = Math.max(0, height - 1 - lines.size());
    controls.scrolled = Math.min(controls.scrolled, Math.max(0, body.size() - page));
    int end = body.size() - controls.scrolled;
    lines.addAll(body.subList(Math.max(0, end - page), end));
    fill(lines, height - 1);
    lines.add(styled(Style.DIM, STREAM_KEYS));
    return lines;
  }

  private String status(Snapshot snapshot, int listed) {
    int all = snapshot.rows().size();
    return pause()
        + (listed == all ? "" : listed + " of ")
        + all
        + (all == 1 ? " flow  " : " flows  ")
        + snapshot.packets()
        + (snapshot.packets() == 1 ? " packet  " : " packets  ")
        + Units.bytes(snapshot.rate())
        + "/s  sort: "
        + controls.order.word()
        + (controls.filter.isEmpty() ? "" : "  filter: " + controls.filter)
        + (controls.problemsOnly ? "  problems only" : "")
        + (snapshot.ended() ? "  end of input" : "");
  }

  private String pause() {
    return controls.paused ? "PAUSED  " : "";
  }

  /** A flow's findings in full, broken between words, in at most a third of the screen. */
  private List<AttributedString> findings(Row row) {
    List<AttributedString> lines = new ArrayList<>();
    for (Finding finding : row.findings()) {
      String rest = finding.code().word() + ": " + finding.text();
      while (!rest.isEmpty()) {
        int space = rest.length() <= width ? rest.length() : rest.lastIndexOf(' ', width);
        int end = space > 0 ? space : width;
        lines.add(styled(Style.WARNING, rest.substring(0, end)));
        rest = rest.substring(end).stripLeading();
      }
    }
    return lines.subList(0, Math.min(lines.size(), height / 3));
  }

  private static Style style(Line.Kind kind) {
    return switch (kind) {
      case CLIENT -> Style.CLIENT;
      case SERVER -> Style.SERVER;
      case HEADING -> Style.DIM;
      case GAP -> Style.WARNING;
    };
  }

  private AttributedString styled(Style style, String text) {
    return new AttributedString(text, palette.of(style));
  }

  private AttributedString bar(String text) {
    return new AttributedString(text + " ".repeat(width), AttributedStyle.INVERSE);
  }

  private static void fill(List<AttributedString> lines, int count) {
    while (lines.size() < count) {
      lines.add(AttributedString.EMPTY);
    }
  }
}
