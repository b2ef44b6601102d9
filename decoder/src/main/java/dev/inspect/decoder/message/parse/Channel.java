package dev.inspect.decoder.message.parse;

import dev.inspect.decoder.keys.KeySource;
import dev.inspect.decoder.keys.Undecrypted;
import org.jspecify.annotations.Nullable;

/** One direction of a flow, as its parser sees it. */
public interface Channel extends Origin {
  /** Whether the bytes are a stream, and not datagrams. */
  boolean isStream();

  /** Whether the sender is the client. Unless {@link #startSeen}, this is a guess. */
  boolean fromClient();

  /** When the latest bytes were sent, in nanoseconds since 1970. */
  long time();

  /** Nanoseconds by the capture's steady clock, which runs on while this direction is silent. */
  long now();

  /** What the flows of the run know of each other. */
  Expectations expectations();

  /** What was announced for the receiver, or else for the sender. */
  @Nullable Expectation expected();

  /** The memory of this flow. */
  Account account();

  void emit(Message message);

  /**
   * Emits a message, and gives its {@code content} to the connection's child stream of whole
   * messages, which an {@link EmbeddedProtocol} may read.
   */
  void emit(Message carrier, @Nullable Payload content);

  /**
   * Opens a stream of bytes inside this one, for {@code session}'s parser. The two directions of a
   * child are opened with the same session, such as one {@link #recognition}.
   */
  ChildStream open(Session session);

  /** As {@link #open}, for bytes that were decrypted. Their records say so. */
  ChildStream openDecrypted(Session session);

  /** The run's secrets, or null if it has none. */
  @Nullable KeySource keys();

  /**
   * Stops the flow until more secrets have come, unless it is of no use to wait, and says whether
   * it did. The parser then returns, and is offered its unread bytes, or its datagram, again.
   */
  boolean awaitKeys();

  /** Whether the flow is stopped by {@link #awaitKeys}. */
  boolean waiting();

  /**
   * Has the datagrams of a new flow read as this flow's, if they have {@code id} after their first
   * byte. They count as {@code fromClient}, or as from the server.
   */
  void claim(byte[] id, boolean fromClient);

  void disclaim(byte[] id);

  /**
   * Says that a handshake for encryption {@code begins} now, or else that a side has finished it.
   */
  void handshake(boolean begins);

  /** Counts, for the summary, a connection that is not wholly decrypted. */
  void count(Undecrypted why);

  /** Shows the first of the bytes being parsed as stream data. */
  void unparsed(byte[] data, int at, int end);

  /** Gives this direction to another protocol, from where {@link Parser#parse} returns. */
  void handOver(Session next);

  /** Returns a session that finds out from the content which protocol follows. */
  Session recognition();

  /** Asks for a call of {@link Parser#wake} by {@link #now}, unless an earlier one is due. */
  void wakeAt(long time);
}
