package dev.inspect.decoder.flow;

/** Something that waits for a moment of the capture's clock. */
public abstract class Timer {
  long due = FlowMonitor.NEVER;

  /** Orders the timers that are due at once. */
  long turn;

  protected Timer() {}

  /** Is called once, when the moment has come. */
  protected abstract void ring();
}
