package dev.inspect.decoder.message.parse;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One flow's share of the {@link Budget}. Clearing it frees all, so parsers need no clean-up. */
public final class Account {
  private final Budget budget;
  private long held;
  private long state;

  /** Those that are open. They hold native memory. */
  private @Nullable List<Codec> codecs;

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

  /** As {@link #charge}, for what lasts as long as the connection, such as a table or a key. */
  public void chargeState(long bytes) {
    state += bytes;
    budget.state += bytes;
  }

  public long state() {
    return state;
  }

  List<Codec> codecs() {
    if (codecs == null) {
      codecs = new ArrayList<>(2);
    }
    return codecs;
  }

  public void clear() {
    if (codecs != null) {
      codecs.forEach(Codec::close);
      codecs = null;
    }
    charge(-held);
    chargeState(-state);
  }
}
