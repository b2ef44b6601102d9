package dev.inspect.decoder.message.parse;

/** One direction of a flow, as its parser sees it. */
public interface Channel extends Origin {
  boolean tcp();

  /** Whether the sender is the client. Unless {@link #startSeen}, this is a guess. */
  boolean fromClient();

  /** When the latest bytes were sent, in nanoseconds since 1970. */
  long time();

  /** Nanoseconds by a steady clock, which runs on while this direction is silent. */
  long now();

  /** The memory of this flow. */
  Account account();

  void emit(Message message);

  /** Shows the first of the bytes being parsed as stream data. */
  void unparsed(byte[] data, int at, int end);

  /** Gives this direction to another protocol, from where {@link Parser#parse} returns. */
  void handOver(Session next);

  /** Returns a session that finds out from the content which protocol follows. */
  Session recognition();

  /** Asks for a call of {@link Parser#wake} by {@link #now}, unless an earlier one is due. */
  void wakeAt(long time);
}
