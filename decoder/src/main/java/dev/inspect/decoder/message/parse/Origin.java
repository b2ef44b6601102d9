package dev.inspect.decoder.message.parse;

/** What is known of one direction of a flow, beside its bytes, when its protocol is sought. */
public interface Origin {
  /** Whether the capture holds the start of this direction. */
  boolean startSeen();

  int sourcePort();

  int destinationPort();
}
