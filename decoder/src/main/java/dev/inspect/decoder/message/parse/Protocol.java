package dev.inspect.decoder.message.parse;

import dev.inspect.decoder.output.Text;
import java.util.List;

/**
 * An application protocol. The packet view makes every one of them, so a codec library must be
 * named only in the classes that {@link #open} makes.
 */
public interface Protocol {
  /** The name in records and in {@code --as}. */
  String name();

  /**
   * Says whether the first bytes of a TCP stream, or of a later segment, are this protocol. There
   * is at least one. A yes or a no must stand whatever bytes follow.
   */
  Match recognize(Origin from, byte[] data, int at, int end);

  /** The ports whose UDP datagrams are this protocol. */
  default List<Integer> udpPorts() {
    return List.of();
  }

  /** Starts reading one connection. */
  Session open(Account account);

  /** Sums up a datagram for the packet view, or writes nothing and returns false. */
  default boolean summarize(byte[] data, int at, int end, Text out) {
    return false;
  }
}
