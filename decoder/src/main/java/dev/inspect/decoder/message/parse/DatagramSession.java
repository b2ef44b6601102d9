package dev.inspect.decoder.message.parse;

/** Reads the datagrams of one flow, in both directions, and holds what it needs between them. */
@FunctionalInterface
public interface DatagramSession {
  /** Reads a datagram, which is not empty. If it is malformed it is shown as data. */
  void read(Channel channel, Payload datagram) throws Malformed;
}
