package dev.inspect.cli.top;

import dev.inspect.cli.run.Descriptor;
import dev.inspect.cli.run.UserTerminal;
import dev.inspect.decoder.finding.Finding;
import dev.inspect.decoder.format.layout.LineFitter;
import dev.inspect.decoder.format.layout.Style;
import dev.inspect.decoder.text.Escapes;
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
    List<AttributedString> notes =
        !controls.fault.isEmpty()
            ? styled(Style.WARNING, controls.fault).columnSplitLength(width)
            : listed.isEmpty() ? List.of() : findings(listed.get(position), height / 3);
    int page = Math.max(1, height - FRAME - notes.size());
    int first = Math.max(0, position - page + 1);
    List<Row> shown = listed.subList(first, Math.min(listed.size(), first + page));
    Columns columns = new Columns(palette, shown, width);
    List<AttributedString> lines = new ArrayList<>();
    lines.add(bar(status(snapshot, listed.size())));
    lines.add(palette.cutEnd(columns.heading(), width));
    for (int i = 0; i < shown.size(); i++) {
      AttributedString line = columns.row(shown.get(i));
      lines.add(first + i == position ? bar(line.toString()) : palette.cutEnd(line, width));
    }
    fill(lines, height - 1 - notes.size());
    lines.addAll(notes);
    lines.add(
        controls.typing
            ? palette.cutEnd(new AttributedString("filter: " + controls.filter + "_"), width - 1)
            : keys(LIST_KEYS));
    return lines;
  }

  List<AttributedString> stream(Row row, List<Line> stream) {
    List<AttributedString> lines = new ArrayList<>();
    String title = "flow " + row.id() + "  " + row.client() + " > " + row.server();
    lines.add(bar(pause() + title + "  " + row.state() + "  " + row.process()));
    lines.addAll(findings(row, 2 * height / 3));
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
    lines.add(keys(STREAM_KEYS));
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

  /** A flow's findings, broken between words, in at most so many lines. */
  private List<AttributedString> findings(Row row, int most) {
    List<String> lines = new ArrayList<>();
    for (Finding finding : row.findings()) {
      String text = finding.code().word() + ": " + Escapes.oneLine(finding.text());
      lines.addAll(LineFitter.wrap(text, UserTerminal.of(Descriptor.TERMINAL), width));
    }
    if (lines.size() > most && most > 0) {
      lines.set(most - 1, palette.ellipsis() + (controls.reading ? "" : " Enter shows more"));
    }
    return lines.stream().limit(most).map(line -> styled(Style.WARNING, line)).toList();
  }

  /** The keys whose hints fit whole. The last cell of the screen is never written. */
  private AttributedString keys(String hints) {
    int end = hints.length() < width ? hints.length() : hints.lastIndexOf("  ", width - 1);
    return styled(Style.DIM, hints.substring(0, Math.max(0, end)));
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
    AttributedString fitted = palette.cutEnd(new AttributedString(text), width);
    return new AttributedString(fitted + " ".repeat(width), AttributedStyle.INVERSE);
  }

  private static void fill(List<AttributedString> lines, int count) {
    while (lines.size() < count) {
      lines.add(AttributedString.EMPTY);
    }
  }
}
