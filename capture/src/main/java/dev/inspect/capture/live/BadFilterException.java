package dev.inspect.capture.live;

import dev.inspect.capture.CaptureException;

/** A BPF expression that libpcap refuses. */
public final class BadFilterException extends CaptureException {
  private static final long serialVersionUID = 1L;

  BadFilterException(String expression, String reason) {
    super(
        "bad BPF filter '"
            + expression
            + "' ("
            + reason
            + "): write one such as 'udp port 53'; see man pcap-filter");
  }
}
