package dev.inspect.decoder.flow;

import dev.inspect.decoder.memory.Share;
import java.time.Duration;

/**
 * The bounds of a tracker.
 *
 * @param flows how many flows are remembered at once
 * @param flowBytes how many bytes one flow may hold while it waits for earlier ones
 * @param totalBytes how many such bytes all flows may hold
 * @param tcpIdle how long an open TCP connection may be silent
 * @param udpIdle how long a UDP conversation may be silent
 */
public record FlowLimits(
    int flows, long flowBytes, long totalBytes, Duration tcpIdle, Duration udpIdle) {
  public static final FlowLimits DEFAULT =
      new FlowLimits(
          Share.flows(50_000),
          Math.min(16 << 20, Share.REASSEMBLY.bytes()),
          Share.REASSEMBLY.bytes(),
          Duration.ofHours(1),
          Duration.ofMinutes(1));
}
