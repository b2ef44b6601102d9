package dev.inspect.decoder.message.parse;

import dev.inspect.decoder.record.Synopsis;
import java.util.List;

/** A protocol that runs on UDP. */
public interface DatagramProtocol extends Protocol {
  /** The ports on which every datagram is taken for this protocol. */
  List<Integer> ports();

  /**
   * Whether a datagram on any other port is surely this protocol. Its flow is then read so from
   * there on. It is asked of every packet in the packet view, so the usual no must be quick.
   */
  boolean probe(byte[] data, int at, int end);

  /**
   * Whether most of its datagrams fail the probe, so that the packet view must remember its flows.
   */
  default boolean needsMemory() {
    return false;
  }

  /** Starts reading one flow. */
  DatagramSession openDatagrams(Account account);

  /** Sums up a datagram for the packet view, or gives nothing and returns false. */
  boolean summarize(byte[] data, int at, int end, Synopsis out);

  /** As {@link StreamProtocol#exampleStream}, with a datagram for each turn. */
  List<String> exampleDatagrams();
}
