package dev.inspect.decoder.message.parse;

import java.util.HashSet;
import java.util.Set;
import java.util.zip.Inflater;
import org.jspecify.annotations.Nullable;

/** One flow's share of the {@link Budget}. Clearing it frees all, so parsers need no clean-up. */
public final class Account {
  private final Budget budget;
  private long held;

  /** Those that hold native memory, which the collector is in no hurry to free. */
  private @Nullable Set<Inflater> inflaters;

  public Account(Budget budget) {
    this.budget = budget;
  }

  public Budget budget() {
    return budget;
  }

  public long held() {
    return held;
  }

  /** Records memory that is kept from one packet to the next; a negative amount gives it back. */
  public void charge(long bytes) {
    held += bytes;
    budget.used += bytes;
  }

  Set<Inflater> inflaters() {
    if (inflaters == null) {
      inflaters = new HashSet<>();
    }
    return inflaters;
  }

  public void clear() {
    charge(-held);
    if (inflaters != null) {
      inflaters.forEach(Inflater::end);
      inflaters = null;
    }
  }
}
