package dev.inspect.relay.tunnel;

/**
 * Shares out the memory that streams may be sent before their readers take it. Every stream starts
 * with a small window, which no other can take from it; those that keep up earn more from a budget.
 */
final class WindowBudget {
  static final int INITIAL = 16 << 10;
  static final int MAX = 4 << 20;
  static final int BUDGET = 48 << 20;

  private int free = BUDGET;

  /** How much a stream with this window may add to it. It is the stream's until it is returned. */
  int grant(int window) {
    // A window stops at a sixth of what is free, so that later streams find some too.
    int more = Math.max(0, Math.min(Math.min(4 * window, MAX), free / 6) - window);
    free -= more;
    return more;
  }

  void giveBack(int window) {
    free += window - INITIAL;
  }
}
