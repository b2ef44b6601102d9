package dev.inspect.decoder.message;

import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.message.http.Http1;
import dev.inspect.decoder.message.http.Http2;
import dev.inspect.decoder.message.http.WebSocket;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Origin;
import dev.inspect.decoder.message.parse.Protocol;
import dev.inspect.decoder.message.protocol.Dns;
import dev.inspect.decoder.message.protocol.Framing;
import dev.inspect.decoder.message.protocol.JsonRpc;
import dev.inspect.decoder.message.protocol.Nats;
import dev.inspect.decoder.message.protocol.Redis;
import dev.inspect.decoder.message.protocol.Tls;
import dev.inspect.decoder.output.Text;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.select.Ports;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** The known protocols, and the ports that the user gave to them. */
public final class Protocols {
  /** Each is asked in turn whether it recognises a stream. Register a new protocol here. */
  static final List<Protocol> ALL =
      List.of(
          new Http1(),
          new Http2(),
          new WebSocket(),
          new Tls(),
          new JsonRpc(),
          new Nats(),
          new Redis(),
          new Dns());

  /** The packet view asks about every datagram, so the usual answer must be quick. */
  private static final BitSet UDP_PORTS = new BitSet();

  static {
    for (Protocol protocol : ALL) {
      for (int port : protocol.udpPorts()) {
        UDP_PORTS.set(port);
      }
    }
  }

  private static final Map<String, String> ALIASES =
      Map.of(
          "grpc",
          "http2",
          "h2c",
          "http2",
          "mdns",
          "dns",
          "ws",
          "websocket",
          "resp",
          "redis",
          "json-rpc",
          "jsonrpc");

  /** The name that turns recognition off. */
  private static final String DATA = "data";

  private record Sender(boolean startSeen, int sourcePort, int destinationPort) implements Origin {}

  private record Assignment(Ports ports, Protocol protocol) {}

  /** The last given comes first. */
  private final List<Assignment> assignments = new ArrayList<>();

  /**
   * Takes {@code PORTS=PROTOCOL}, or throws an {@link IllegalArgumentException} that says what to
   * fix.
   */
  public void assign(String text) {
    String[] parts = text.split("=", 2);
    if (parts.length < 2) {
      throw new IllegalArgumentException(
          "'" + text + "' is not PORT=PROTOCOL: write 8080=http or 9000=lines");
    }
    assign(Ports.parse(parts[0]), named(parts[1]));
  }

  void assign(Ports ports, Protocol protocol) {
    assignments.add(0, new Assignment(ports, protocol));
  }

  private static Protocol named(String text) {
    String name = text.toLowerCase(Locale.ROOT);
    StringJoiner names = new StringJoiner(", ");
    for (Protocol protocol : ALL) {
      if (protocol.name().equals(ALIASES.getOrDefault(name, name))) {
        return protocol;
      }
      names.add(protocol.name());
    }
    Protocol other = name.equals(DATA) ? Unread.PROTOCOL : Framing.parse(text);
    if (other == null) {
      throw new IllegalArgumentException(
          "'"
              + text
              + "' is not a protocol: use "
              + names
              + ", grpc, "
              + DATA
              + ", "
              + Framing.FORMS);
    }
    return other;
  }

  /** Returns the protocol that ports alone decide, if they do. The server's port counts first. */
  @Nullable Protocol byPort(boolean tcp, int server, int client) {
    Protocol assigned = assigned(server);
    assigned = assigned == null ? assigned(client) : assigned;
    if (assigned == null && !tcp && (UDP_PORTS.get(server) || UDP_PORTS.get(client))) {
      for (Protocol protocol : ALL) {
        if (protocol.udpPorts().contains(server) || protocol.udpPorts().contains(client)) {
          return protocol;
        }
      }
    }
    return assigned;
  }

  private @Nullable Protocol assigned(int port) {
    for (int i = 0; i < assignments.size(); i++) {
      if (assignments.get(i).ports.contains(port)) {
        return assignments.get(i).protocol;
      }
    }
    return null;
  }

  /** Names the protocol that a piece of a flow starts, if it plainly starts one. */
  public @Nullable String name(Flow flow, Side from, byte[] data, int at, int length) {
    Protocol found = byPort(flow.tcp(), flow.port(Side.SERVER), flow.port(Side.CLIENT));
    Origin origin = new Sender(flow.startSeen(from), flow.port(from), flow.port(from.other()));
    for (int i = 0; found == null && flow.tcp() && length > 0 && i < ALL.size(); i++) {
      found = ALL.get(i).recognize(origin, data, at, at + length) == Match.YES ? ALL.get(i) : null;
    }
    return found == null ? null : found.name();
  }

  /** Sums up a datagram of a known protocol for the packet view, or returns false. */
  public boolean summarize(Packet packet, Text out) {
    if (packet.kind() != Packet.Kind.UDP) {
      return false;
    }
    Protocol protocol =
        byPort(false, packet.endpoints().destinationPort(), packet.endpoints().sourcePort());
    int at = packet.payloadOffset();
    return protocol != null
        && protocol.summarize(packet.payloadData(), at, at + packet.payloadLength(), out);
  }
}
