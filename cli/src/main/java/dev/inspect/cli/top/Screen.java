package dev.inspect.cli.top;

import dev.inspect.decoder.view.top.Board;
import dev.inspect.decoder.view.top.Line;
import dev.inspect.decoder.view.top.Row;
import dev.inspect.decoder.view.top.Snapshot;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.jline.utils.AttributedString;

/** Draws a board and takes keys, until the user quits or {@link #stop} is called. */
final class Screen {
  private static final int KEY_WAIT_MILLIS = 100;
  private static final long REFRESH_NANOS = 500_000_000;

  private final Board board;
  private final Tty tty;
  private final Palette palette;
  private final Controls controls;
  private final RowFilter filter;
  private volatile boolean stopped;
  private Snapshot snapshot;
  private List<Row> listed = List.of();
  private List<Line> stream = List.of();
  private long streamOf;

  Screen(Board board, Tty tty, Palette palette, Controls controls) {
    this.board = board;
    this.tty = tty;
    this.palette = palette;
    this.controls = controls;
    filter = new RowFilter(board);
    snapshot = board.snapshot();
  }

  /** Any thread may call it. */
  void stop() {
    stopped = true;
  }

  /** Gives the terminal back however it ends. */
  void run() throws IOException {
    try (tty) {
      tty.enter();
      long due = System.nanoTime();
      int key = Keys.NONE;
      while (!stopped && !controls.quit) {
        boolean stale = System.nanoTime() - due >= 0;
        if (stale) {
          due = System.nanoTime() + REFRESH_NANOS;
          refresh();
        }
        if (tty.measure() || stale || key != Keys.NONE) {
          tty.draw(paint());
        }
        key = tty.key(KEY_WAIT_MILLIS);
        controls.press(key, listed, Math.max(1, tty.rows() - Painter.FRAME));
      }
    }
  }

  private void refresh() {
    if (!controls.paused) {
      snapshot = board.snapshot();
      streamOf = 0;
    }
  }

  private List<AttributedString> paint() {
    Painter painter = new Painter(palette, controls, tty.columns(), tty.rows());
    Optional<Row> opened =
        snapshot.rows().stream().filter(row -> row.id() == controls.selected()).findAny();
    controls.reading &= opened.isPresent();
    if (!controls.reading) {
      listed = controls.arrange(snapshot.rows(), filter.of(controls.filter, snapshot));
      controls.fault = filter.fault();
      return painter.list(snapshot, listed);
    }
    if (streamOf != controls.selected()) {
      streamOf = controls.selected();
      stream = board.stream(streamOf);
    }
    return painter.stream(opened.orElseThrow(), stream);
  }
}
