package dev.inspect.decoder.flow;

import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;

/** What the flows of one tracker have in common. */
final class TrackerState {
  final Function<Flow, StreamListener> listeners;
  final Consumer<Flow> wake;
  final Timers timers = new Timers();

  /** The connections that hold bytes, the one that has waited longest first. */
  final Set<TcpConnection> holders = new LinkedHashSet<>();

  /** The memory that they hold. */
  long held;

  /** The bytes of all gaps. */
  long missing;

  /** Bytes that belong before a stream's first byte, after its FIN, or nowhere near it. */
  long outside;

  TrackerState(Function<Flow, StreamListener> listeners, Consumer<Flow> wake) {
    this.listeners = listeners;
    this.wake = wake;
  }
}
