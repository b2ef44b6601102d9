package dev.inspect.decoder.message.parse;

import dev.inspect.decoder.packet.Endpoints;
import dev.inspect.decoder.record.Synopsis;
import java.util.List;

/** A protocol that runs on UDP. */
public interface DatagramProtocol extends Protocol {
  /** How many of a datagram's first bytes are looked up in a table before any probe is asked. */
  int SCREENED = 8;

  /** The ports on which every datagram is taken for this protocol. */
  default List<Integer> ports() {
    return List.of();
  }

  /** The ports on which a {@link #plausible} datagram is, unless it is surely another. */
  default List<Integer> usualPorts() {
    return List.of();
  }

  /** Whether a datagram, which is not empty, has this protocol's form. It need not be sure. */
  default boolean plausible(byte[] data, int at, int end) {
    return probe(data, at, end);
  }

  /** Whether {@link #probe} can take a datagram with this first byte. It is asked once a run. */
  default boolean mayStartWith(int first) {
    return true;
  }

  /** Likewise for a later byte of those that are {@link #SCREENED}. */
  default boolean mayHave(int offset, int value) {
    return true;
  }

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

  /** Returns a session that shows as data what is not {@link #plausible}, such as a keep-alive. */
  default DatagramSession onlyPlausible(DatagramSession reader) {
    return (channel, datagram) -> {
      if (plausible(datagram.data(), datagram.at(), datagram.end())) {
        reader.read(channel, datagram);
      } else {
        channel.unparsed(datagram.data(), datagram.at(), datagram.end());
      }
    };
  }

  /** Notes for the packet view, which has no sessions, what a datagram says of other flows. */
  default void announce(Endpoints ends, byte[] data, int at, int end, Expectations expected) {}

  /** Sums up a datagram for the packet view, or gives nothing and returns false. */
  boolean summarize(byte[] data, int at, int end, Synopsis out);

  /** As {@link StreamProtocol#exampleStream}, with a datagram for each turn. */
  List<String> exampleDatagrams();
}
