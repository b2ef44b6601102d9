/**
 * Packets into conversations. Give a {@link dev.inspect.decoder.flow.FlowTracker} packets, and it
 * gives each flow's bytes, in order, to a {@link dev.inspect.decoder.flow.StreamListener}, and what
 * happened on the way to a {@link dev.inspect.decoder.flow.FlowMonitor}. Its memory is bounded by
 * {@link dev.inspect.decoder.flow.FlowLimits}, and its clock is the capture's.
 */
@NullMarked
package dev.inspect.decoder.flow;

import org.jspecify.annotations.NullMarked;
