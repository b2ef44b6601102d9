package dev.inspect.decoder.message;

import dev.inspect.decoder.flow.Timer;
import dev.inspect.decoder.flow.Timers;
import dev.inspect.decoder.keys.KeySource;
import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Budget;
import java.util.ArrayDeque;
import java.util.Deque;

/** Holds a flow's bytes, of both sides and in their order, while its parser waits for a key. */
final class KeyWait extends Timer {
  private static final long PATIENCE = 2_000_000_000;
  private static final int MAX_HELD = 4 << 20;
  private static final int STEP_COST = 96;

  private record Step(int cost, Runnable run) {}

  private final Conversation conversation;
  private final KeySource keys;

  /** It is not the flow's own, which may be cleared while these steps wait. */
  private final Account account;

  private final Deque<Step> steps = new ArrayDeque<>();
  private long version;
  private boolean paused;

  /** Whether a wait has been in vain, after which the flow waits no more. */
  private boolean spent;

  KeyWait(Conversation conversation, KeySource keys) {
    this.conversation = conversation;
    this.keys = keys;
    account = new Account(conversation.account.budget());
  }

  boolean paused() {
    return paused;
  }

  /** Stops the flow, unless waiting is of no use. {@code retry} is the first step afterwards. */
  boolean pause(Runnable retry) {
    if (spent) {
      return false;
    }
    paused = true;
    version = keys.version();
    first(0, retry);
    Timers timers = conversation.flow.timers();
    timers.ringBy(this, timers.now() + PATIENCE);
    conversation.decoder.waits.add(this);
    return true;
  }

  /** Puts a step that holds {@code bytes} before the others. */
  void first(int bytes, Runnable step) {
    steps.addFirst(charged(bytes, step));
  }

  /** Puts a step that holds {@code bytes} after the others. */
  void defer(int bytes, Runnable step) {
    steps.add(charged(bytes, step));
    Budget budget = account.budget();
    if (account.held() > MAX_HELD || budget.used() > budget.total() / 2) {
      expire();
    } else {
      check();
    }
  }

  private Step charged(int bytes, Runnable step) {
    account.charge(STEP_COST + bytes);
    return new Step(STEP_COST + bytes, step);
  }

  /** Goes on, if keys have come. */
  void check() {
    if (paused && version != keys.version()) {
      resume();
    }
  }

  /** Goes on with the keys that there are. */
  void expire() {
    if (paused) {
      keys.refresh();
      spent = true;
      resume();
    }
  }

  @Override
  protected void ring() {
    expire();
  }

  private void resume() {
    paused = false;
    while (!paused && !steps.isEmpty()) {
      Step step = steps.remove();
      account.charge(-step.cost);
      step.run.run();
    }
    if (!paused) {
      conversation.flow.timers().cancel(this);
      conversation.decoder.waits.remove(this);
    }
  }
}
