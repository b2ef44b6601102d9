package dev.inspect.decoder.message.parse;

import org.jspecify.annotations.Nullable;

/** What one flow has said of the datagrams that an address and port will have, as SDP does. */
public interface Expectation {
  /** Returns the protocol of a datagram, if it is one of those that were announced. */
  @Nullable DatagramProtocol match(byte[] data, int at, int end);
}
