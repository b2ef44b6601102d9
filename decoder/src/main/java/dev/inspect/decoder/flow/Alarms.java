package dev.inspect.decoder.flow;

import java.util.TreeSet;

/**
 * The flows that wait for a moment, at most once each. An alarm is only ever moved forward in the
 * queue: one that rings too early costs less than moving it for every packet.
 */
final class Alarms {
  private final TreeSet<Flow> flows = new TreeSet<>(Alarms::compare);
  private long first = FlowMonitor.NEVER;

  private static int compare(Flow one, Flow other) {
    return one.alarm != other.alarm
        ? Long.compare(one.alarm, other.alarm)
        : Long.compare(one.id(), other.id());
  }

  long deadline() {
    return first;
  }

  void ringBy(Flow flow, long deadline) {
    if (deadline < flow.alarm) {
      cancel(flow);
      flow.alarm = deadline;
      flows.add(flow);
      first = Math.min(first, deadline);
    }
  }

  /** Removes the flow whose alarm is the first. */
  Flow take() {
    Flow flow = flows.first();
    cancel(flow);
    return flow;
  }

  void cancel(Flow flow) {
    if (flow.alarm != FlowMonitor.NEVER) {
      flows.remove(flow);
      flow.alarm = FlowMonitor.NEVER;
      first = flows.isEmpty() ? FlowMonitor.NEVER : flows.first().alarm;
    }
  }
}
