package dev.inspect.decoder.format.html;

import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/** The best few of many items, within a budget of memory. The better have more detail. */
final class Shortlist<T extends Listed> {
  private final Comparator<T> bestFirst;
  private final PriorityQueue<T> worstFirst;
  private final long budget;
  private int limit;
  private long cost;
  private int pressure;

  Shortlist(int limit, long budget, Comparator<T> bestFirst) {
    this.limit = limit;
    this.budget = budget;
    this.bestFirst = bestFirst;
    worstFirst = new PriorityQueue<>(bestFirst.reversed());
  }

  /** The most detail that any item has. */
  Detail detail() {
    return Detail.at(pressure, 0);
  }

  boolean admits(T item) {
    return worstFirst.size() < limit || bestFirst.compare(item, worstFirst.element()) < 0;
  }

  /** Returns the item for which there is no room, if there is one. */
  @Nullable T offer(T item) {
    if (!admits(item)) {
      return item;
    }
    item.trim(detail());
    worstFirst.add(item);
    cost += item.cost();
    T displaced = worstFirst.size() > limit ? worstFirst.remove() : null;
    cost -= displaced == null ? 0 : displaced.cost();
    if (cost > budget) {
      // Freeing a quarter at once keeps this rare.
      trim();
      while (cost > budget / 4 * 3 && !worstFirst.isEmpty() && limit > 1) {
        squeeze();
      }
    }
    return displaced;
  }

  /** Gives up a level of detail, or when none is left, half of the items. */
  void squeeze() {
    if (pressure < Detail.MAX_PRESSURE) {
      pressure++;
    } else {
      limit = Math.max(1, worstFirst.size() / 2);
      while (worstFirst.size() > limit) {
        worstFirst.remove();
      }
    }
    trim();
  }

  boolean squeezed() {
    return pressure > 0;
  }

  /** Trims each item as its rank allows. */
  void trim() {
    cost = 0;
    int rank = 0;
    for (T item : ranked()) {
      item.trim(Detail.at(pressure, rank++));
      cost += item.cost();
    }
  }

  List<T> ranked() {
    return worstFirst.stream().sorted(bestFirst).toList();
  }

  int size() {
    return worstFirst.size();
  }

  long cost() {
    return cost;
  }
}
