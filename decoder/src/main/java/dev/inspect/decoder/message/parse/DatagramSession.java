package dev.inspect.decoder.message.parse;

/** Reads the datagrams of one flow, in both directions, and holds what it needs between them. */
@FunctionalInterface
public interface DatagramSession {
  /** For a protocol that has only content to give, when {@link Budget#headsOnly} wants none. */
  DatagramSession UNREAD = (channel, datagram) -> {};

  /** Reads a datagram, which is not empty. If it is malformed it is shown as data. */
  void read(Channel channel, Payload datagram) throws Malformed;

  /** Says that the capture lacks the end of the datagram just read. */
  default void cutShort(Channel channel) {}

  /** Emits what is unfinished, as the flow is gone. */
  default void close() {}

  /** Says whether this goes on after its account was cleared, and if so charges what it keeps. */
  default boolean survive() {
    return false;
  }
}
