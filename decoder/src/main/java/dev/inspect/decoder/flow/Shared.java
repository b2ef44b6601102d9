package dev.inspect.decoder.flow;

import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.Function;

/** What the flows of one tracker have in common. */
final class Shared {
  final Function<Flow, StreamListener> listeners;
  final EndpointColumns columns = new EndpointColumns();

  /** The connections that hold bytes, the one that has waited longest first. */
  final Set<TcpConnection> holders = new LinkedHashSet<>();

  /** The memory that they hold. */
  long held;

  /** The bytes of all gaps. */
  long missing;

  /** Bytes that belong before a stream's first byte, after its FIN, or nowhere near it. */
  long outside;

  Shared(Function<Flow, StreamListener> listeners) {
    this.listeners = listeners;
  }
}
