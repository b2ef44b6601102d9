package dev.inspect.decoder.format.html;

import java.util.List;

/** How much is kept of a flow or a call. */
enum Detail {
  FULL(2000, 64 << 10),
  AMPLE(1000, 16 << 10),
  GOOD(400, 4 << 10),
  FAIR(200, 2 << 10),
  BRIEF(100, 512),
  HEADS(40, 128),
  SUMMARIES(40, -1),
  OUTLINE(12, -1),
  NOTHING(0, -1);

  private static final List<Detail> LEVELS = List.of(values());

  /** The ranks below which an item has one more level of detail than the rest. */
  private static final int[] FAVOURED = {20, 100, 400, 1000};

  /** The pressure at which nothing is left even of the first item. */
  static final int MAX_PRESSURE = LEVELS.size() - 1 + FAVOURED.length;

  final int steps;

  /** The bytes of each body, or -1 for no headers either. */
  final int body;

  Detail(int steps, int body) {
    this.steps = steps;
    this.body = body;
  }

  static Detail at(int pressure) {
    return LEVELS.get(Math.max(0, Math.min(pressure, LEVELS.size() - 1)));
  }

  static Detail at(int pressure, int rank) {
    int favour = 0;
    for (int limit : FAVOURED) {
      favour += rank < limit ? 1 : 0;
    }
    return at(pressure - favour);
  }
}
