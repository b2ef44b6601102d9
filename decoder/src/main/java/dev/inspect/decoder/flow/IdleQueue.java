package dev.inspect.decoder.flow;

import org.jspecify.annotations.Nullable;

/** Flows that share a timeout, the longest silent first. They are linked through themselves. */
final class IdleQueue {
  private static final int RECENT = 256;

  private final long timeout;
  private @Nullable Flow oldest;
  private @Nullable Flow newest;
  private int size;

  IdleQueue(long timeout) {
    this.timeout = timeout;
  }

  int size() {
    return size;
  }

  @Nullable Flow oldest() {
    return oldest;
  }

  /**
   * Returns the latest of the last few flows that is between the hosts of a key, whatever its
   * ports.
   */
  @Nullable Flow recent(FlowKey hosts) {
    Flow flow = newest;
    for (int i = 0; flow != null && i < RECENT; i++, flow = flow.older) {
      if (flow.key.matchesHosts(hosts)) {
        return flow;
      }
    }
    return null;
  }

  /** When the oldest flow times out. */
  long deadline() {
    return oldest == null ? FlowMonitor.NEVER : oldest.touched + timeout;
  }

  /** Makes a flow this queue's newest, wherever it was. */
  void touch(Flow flow, long now) {
    flow.touched = now;
    if (newest == flow) {
      return;
    }
    leave(flow);
    flow.queue = this;
    flow.older = newest;
    if (newest == null) {
      oldest = flow;
    } else {
      newest.newer = flow;
    }
    newest = flow;
    size++;
  }

  /** Takes a flow out of its queue, if it is in one. */
  static void leave(Flow flow) {
    IdleQueue queue = flow.queue;
    if (queue == null) {
      return;
    }
    if (flow.older == null) {
      queue.oldest = flow.newer;
    } else {
      flow.older.newer = flow.newer;
    }
    if (flow.newer == null) {
      queue.newest = flow.older;
    } else {
      flow.newer.older = flow.older;
    }
    flow.older = null;
    flow.newer = null;
    flow.queue = null;
    queue.size--;
  }
}
