package dev.inspect.cli.top;

import dev.inspect.decoder.view.top.Row;
import java.util.List;
import java.util.function.Predicate;

/** What the user has asked for, and how each key changes that. */
final class Controls {
  private static final int MAX_FILTER = 200;
  private static final long NO_FLOW = 0;

  Order order = Order.RATE;
  String filter = "";

  /** Why the filter is no expression, though it looks like one. */
  String fault = "";

  boolean typing;
  boolean paused;
  boolean problemsOnly;
  boolean quit;

  /** Whether the selected flow's stream fills the screen. */
  boolean reading;

  /** How many lines the stream is scrolled back from its end. */
  int scrolled;

  /** The selection follows its flow as rows move. Until there is one, it is the first row. */
  private long selected = NO_FLOW;

  Controls(boolean problemsOnly) {
    this.problemsOnly = problemsOnly;
  }

  /** The rows to list, in their order. */
  List<Row> arrange(List<Row> rows, Predicate<Row> typed) {
    return rows.stream()
        .filter(row -> !problemsOnly || !row.findings().isEmpty())
        .filter(typed)
        .sorted(order.comparator())
        .toList();
  }

  long selected() {
    return selected;
  }

  /** Where the selection is among the listed rows. */
  int position(List<Row> listed) {
    for (int i = 0; i < listed.size(); i++) {
      if (listed.get(i).id() == selected) {
        return i;
      }
    }
    return 0;
  }

  /** Takes a key, pressed while {@code listed} was shown in pages of {@code page} rows. */
  void press(int key, List<Row> listed, int page) {
    if (key == Keys.INTERRUPT) {
      quit = true;
    } else if (typing) {
      type(key);
    } else {
      command(key, listed, page);
    }
  }

  private void command(int key, List<Row> listed, int page) {
    switch (key) {
      case 'q', 'Q' -> quit = true;
      case 's' -> order = order.next();
      case 'p', ' ' -> paused = !paused;
      case '!' -> problemsOnly = !problemsOnly;
      case '/', 'f' -> typing = !reading;
      case '\r', '\n' -> {
        move(0, listed);
        reading = !reading && !listed.isEmpty();
        scrolled = 0;
      }
      case Keys.ESCAPE -> {
        filter = reading ? filter : "";
        reading = false;
      }
      case Keys.UP, 'k' -> move(-1, listed);
      case Keys.DOWN, 'j' -> move(1, listed);
      case Keys.PAGE_UP -> move(-page, listed);
      case Keys.PAGE_DOWN -> move(page, listed);
      case Keys.HOME, 'g' -> move(-Short.MAX_VALUE, listed);
      case Keys.END, 'G' -> move(Short.MAX_VALUE, listed);
      default -> {}
    }
  }

  private void move(int step, List<Row> listed) {
    if (reading) {
      scrolled = Math.max(0, scrolled - step);
    } else if (!listed.isEmpty()) {
      selected = listed.get(Math.max(0, Math.min(listed.size() - 1, position(listed) + step))).id();
    }
  }

  private void type(int key) {
    switch (key) {
      case '\r', '\n' -> typing = false;
      case Keys.ESCAPE -> {
        typing = false;
        filter = "";
      }
      case '\b', Keys.DELETE -> filter = filter.substring(0, Math.max(0, filter.length() - 1));
      default -> {
        if (key >= ' ' && !Character.isISOControl(key) && filter.length() < MAX_FILTER) {
          filter += (char) key;
        }
      }
    }
  }
}
