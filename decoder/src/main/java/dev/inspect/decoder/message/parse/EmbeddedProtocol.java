package dev.inspect.decoder.message.parse;

/** A protocol whose messages are the payloads of another's, as JSON-RPC's may be of HTTP's. */
public interface EmbeddedProtocol extends Protocol {
  /** Whether a payload is surely this protocol. Its session then gets all of the connection's. */
  boolean probe(Payload payload);

  /** Starts reading one connection's payloads. It must pass over those that are not its own. */
  DatagramSession openEmbedded(Account account);
}
