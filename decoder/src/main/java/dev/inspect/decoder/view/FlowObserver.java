package dev.inspect.decoder.view;

import dev.inspect.decoder.finding.FindingListener;
import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.FlowMonitor;
import dev.inspect.decoder.packet.PacketSink;
import dev.inspect.decoder.record.RecordSink;

/**
 * Follows flows on every level at once, in place of a view: packets, messages, calls and findings.
 * No stage comes before it, so it does its own searching and masking. It gets each packet before
 * that packet's flow does, and a flow's findings last of all.
 */
public interface FlowObserver extends PacketSink, FindingListener {
  /** Returns what is to see a flow's packets. */
  FlowMonitor monitor(Flow flow);

  /** Takes the {@code message}, {@code data}, {@code gap} and {@code call} records of all flows. */
  RecordSink records();
}
