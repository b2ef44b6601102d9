package dev.inspect.decoder.message;

import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.message.parse.DatagramProtocol;
import dev.inspect.decoder.message.parse.EmbeddedProtocol;
import dev.inspect.decoder.message.parse.Expectation;
import dev.inspect.decoder.message.parse.Expectations;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Origin;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Preamble;
import dev.inspect.decoder.message.parse.Protocol;
import dev.inspect.decoder.message.parse.StreamProtocol;
import dev.inspect.decoder.packet.Endpoints;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.select.Ports;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Says which protocol some traffic is: by the user's word, by its ports, or by its content. */
public final class ProtocolMap {
  /** Ports that the user gave to a protocol. */
  public record Assignment(Ports ports, Protocol protocol) {}

  private record Sender(boolean startSeen, int sourcePort, int destinationPort) implements Origin {}

  final List<StreamProtocol> streams = new ArrayList<>();
  final List<Preamble> preambles = new ArrayList<>();
  private final List<DatagramProtocol> datagrams = new ArrayList<>();
  private final List<EmbeddedProtocol> embedded = new ArrayList<>();
  private final List<Assignment> assignments;

  /** A bit for each UDP port that a protocol names: the packet view asks about every datagram. */
  private final long[] tellingPorts = new long[1024];

  /** For each of those, a bit for each of {@link #datagrams} that names it. */
  private final Map<Integer, Integer> namers = new HashMap<>();

  /** The ports that decide by themselves. */
  private final Map<Integer, DatagramProtocol> owners = new HashMap<>();

  /** By an offset and the byte there, a bit for each of {@link #datagrams} that is worth asking. */
  private int @Nullable [] screen;

  final Expectations expectations = new Expectations();

  private @Nullable KnownFlows knownFlows;

  /** The known protocols are asked in their order. Of the assignments, the last wins. */
  public ProtocolMap(List<Protocol> known, List<Assignment> assignments) {
    this.assignments = List.copyOf(assignments);
    for (Protocol protocol : known) {
      if (protocol instanceof StreamProtocol stream) {
        streams.add(stream);
      }
      if (protocol instanceof Preamble preamble) {
        preambles.add(preamble);
      }
      if (protocol instanceof EmbeddedProtocol inner) {
        embedded.add(inner);
      }
      if (protocol instanceof DatagramProtocol datagram) {

        datagrams.add(datagram);
        addTelling(datagram.usualPorts());
        addTelling(datagram.ports());
        for (int port : datagram.ports()) {
          owners.putIfAbsent(port, datagram);
        }
      }
    }
  }

  private void addTelling(List<Integer> ports) {
    for (int port : ports) {
      tellingPorts[port >> 6] |= 1L << port;
      namers.put(port, namers.getOrDefault(port, 0) | 1 << (datagrams.size() - 1));
    }
  }

  /** Returns the protocol that ports alone decide, if they do. The server's port counts first. */
  @Nullable Protocol byPort(boolean tcp, int server, int client) {
    Protocol assigned = assigned(tcp, server);
    assigned = assigned == null ? assigned(tcp, client) : assigned;
    if (assigned != null || tcp) {
      return assigned;
    }
    Protocol owner = owner(server);
    return owner == null ? owner(client) : owner;
  }

  private @Nullable Protocol owner(int port) {
    return isTelling(port) ? owners.get(port) : null;
  }

  private int namers(int port) {
    return isTelling(port) ? namers.getOrDefault(port, 0) : 0;
  }

  private @Nullable Protocol assigned(boolean tcp, int port) {
    for (int i = assignments.size() - 1; i >= 0; i--) {
      Assignment assignment = assignments.get(i);
      if (assignment.ports.contains(port)
          && (!tcp || assignment.protocol instanceof StreamProtocol)) {
        return assignment.protocol;
      }
    }
    return null;
  }

  /** Returns the descriptor of a protocol, in place of one that carries a connection's state. */
  StreamProtocol afresh(StreamProtocol protocol) {
    for (StreamProtocol known : streams) {
      // A descriptor of the same class was configured by the user.
      if (known.name().equals(protocol.name()) && known.getClass() != protocol.getClass()) {
        return known;
      }
    }
    return protocol;
  }

  /** Returns the protocol that a datagram surely is, if there is one. */
  @Nullable DatagramProtocol probe(byte[] data, int at, int end) {
    int[] candidates = screen == null ? makeScreen() : screen;
    int left = candidates[data[at] & 0xff];
    if (end - at >= DatagramProtocol.SCREENED) {
      // The launcher turns the compiler's unrolling off, and this is run for every datagram.
      left &=
          candidates[0x100 | (data[at + 1] & 0xff)]
              & candidates[0x200 | (data[at + 2] & 0xff)]
              & candidates[0x300 | (data[at + 3] & 0xff)]
              & candidates[0x400 | (data[at + 4] & 0xff)]
              & candidates[0x500 | (data[at + 5] & 0xff)]
              & candidates[0x600 | (data[at + 6] & 0xff)]
              & candidates[0x700 | (data[at + 7] & 0xff)];
    }
    for (; left != 0; left &= left - 1) {
      DatagramProtocol protocol = datagrams.get(Integer.numberOfTrailingZeros(left));
      if (protocol.probe(data, at, end)) {
        return protocol;
      }
    }
    return null;
  }

  private int[] makeScreen() {
    int[] table = new int[DatagramProtocol.SCREENED * 256];
    for (int bit = 0; bit < datagrams.size(); bit++) {
      DatagramProtocol protocol = datagrams.get(bit);
      for (int i = 0; i < table.length; i++) {
        table[i] |=
            (i < 256 ? protocol.mayStartWith(i) : protocol.mayHave(i >> 8, i & 0xff))
                ? 1 << bit
                : 0;
      }
    }
    screen = table;
    return table;
  }

  /** Goes by content, then by what another flow has announced, and then by a usual port. */
  @Nullable DatagramProtocol guess(Flow flow, Side from, byte[] data, int at, int end) {
    DatagramProtocol sure = probe(data, at, end);
    return sure != null
        ? sure
        : likely(
            expected(flow, from), flow.port(Side.SERVER), flow.port(Side.CLIENT), data, at, end);
  }

  private @Nullable DatagramProtocol likely(
      @Nullable Expectation expected, int port, int otherPort, byte[] data, int at, int end) {
    DatagramProtocol announced = expected == null ? null : expected.match(data, at, end);
    for (int left = namers(port) | namers(otherPort);
        announced == null && left != 0;
        left &= left - 1) {
      DatagramProtocol protocol = datagrams.get(Integer.numberOfTrailingZeros(left));
      if (protocol.plausible(data, at, end)) {
        return protocol;
      }
    }
    return announced;
  }

  /** What was announced for a datagram's receiver, or else for its sender. */
  @Nullable Expectation expected(Flow flow, Side from) {
    if (expectations.isEmpty()) {
      return null;
    }
    byte[] address = new byte[16];
    Expectation found =
        expectations.at(address, 0, flow.address(from.other(), address), flow.port(from.other()));
    return found != null
        ? found
        : expectations.at(address, 0, flow.address(from, address), flow.port(from));
  }

  private @Nullable Expectation expected(Endpoints ends) {
    if (expectations.isEmpty()) {
      return null;
    }
    int length = ends.addressLength();
    Expectation found =
        expectations.at(ends.data(), ends.destination(), length, ends.destinationPort());
    return found != null
        ? found
        : expectations.at(ends.data(), ends.source(), length, ends.sourcePort());
  }

  /** Returns the protocol that another's payload surely is, if there is one. */
  @Nullable EmbeddedProtocol probe(Payload payload) {
    for (int i = 0; i < embedded.size(); i++) {
      if (embedded.get(i).probe(payload)) {
        return embedded.get(i);
      }
    }
    return null;
  }

  /** Names the protocol that a piece of a flow starts, if it plainly starts one. */
  public @Nullable String name(Flow flow, Side from, byte[] data, int at, int length) {
    Protocol found = byPort(flow.tcp(), flow.port(Side.SERVER), flow.port(Side.CLIENT));
    if (found == null && length > 0) {
      Origin origin = new Sender(flow.startSeen(from), flow.port(from), flow.port(from.other()));
      found =
          flow.tcp()
              ? recognize(origin, data, at, at + length)
              : guess(flow, from, data, at, at + length);
    }
    return found == null ? null : found.name();
  }

  private @Nullable Protocol recognize(Origin from, byte[] data, int at, int end) {
    for (StreamProtocol protocol : streams) {
      if (!(protocol instanceof Preamble) && protocol.recognize(from, data, at, end) == Match.YES) {
        return protocol;
      }
    }
    return null;
  }

  private @Nullable DatagramProtocol probe(Endpoints ends, byte[] data, int at, int end) {
    DatagramProtocol found = probe(data, at, end);
    if (found != null && found.needsMemory()) {
      knownFlows = knownFlows == null ? new KnownFlows() : knownFlows;
      knownFlows.put(ends, found);
    }
    return found != null || knownFlows == null ? found : knownFlows.get(ends);
  }

  private boolean isTelling(int port) {
    return (tellingPorts[(port >> 6) & 1023] & (1L << port)) != 0;
  }

  /** Returns a datagram's protocol for the packet view, and notes what the datagram announces. */
  public @Nullable DatagramProtocol identify(Packet packet) {
    if (packet.payloadLength() == 0) {
      return null;
    }
    byte[] data = packet.payloadData();
    int at = packet.payloadOffset();
    int end = at + packet.payloadLength();
    Endpoints ends = packet.endpoints();
    int to = ends.destinationPort();
    int from = ends.sourcePort();
    boolean telling = isTelling(to) || isTelling(from) || !assignments.isEmpty();
    Protocol protocol = telling ? byPort(false, to, from) : null;
    protocol = protocol == null ? probe(ends, data, at, end) : protocol;
    if (protocol == null && (telling || !expectations.isEmpty())) {
      protocol = likely(expected(ends), to, from, data, at, end);
    }
    if (!(protocol instanceof DatagramProtocol known)) {
      return null;
    }
    known.announce(ends, data, at, end, expectations);
    return known;
  }
}
