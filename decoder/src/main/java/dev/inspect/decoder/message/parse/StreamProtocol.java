package dev.inspect.decoder.message.parse;

import java.util.List;

/** A protocol that runs on a stream of bytes. Given UDP by {@code --as}, each datagram is one. */
public interface StreamProtocol extends Protocol {
  /**
   * Says whether the first bytes of a stream, or of a later segment, are this protocol. There is at
   * least one. A yes or a no must stand whatever bytes follow.
   */
  Match recognize(Origin from, byte[] data, int at, int end);

  /** Whether it encrypts another, which is then the one that {@code --as} names. */
  default boolean encrypts() {
    return false;
  }

  /** Starts reading one connection. */
  Session open(Account account);

  /**
   * A short, sound conversation, which the tests cut up and the fuzzers start from: the client's
   * turn, the server's, and so on, with a character for each byte.
   */
  List<String> exampleStream();
}
