package dev.inspect.decoder.replay;

import dev.inspect.capture.Summary;
import dev.inspect.capture.replay.UdpClients;
import dev.inspect.decoder.packet.Endpoints;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.packet.PacketSink;
import dev.inspect.decoder.select.Ports;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.LinkedHashSet;
import java.util.Set;

/**
 * Sends what the clients of a recording sent. The server is the end on a chosen port; where that
 * does not tell, the client is the end that spoke first.
 */
final class ClientPayloads implements PacketSink {
  /** How many conversations are remembered. */
  private static final int MAX_CONVERSATIONS = 65_536;

  private record End(String address, int port) {}

  private record Direction(End from, End to) {}

  private final UdpClients clients;
  private final Ports serverPorts;
  private final Set<Direction> calls = new LinkedHashSet<>();
  private long tcp;
  private long cut;
  private long forgotten;

  ClientPayloads(UdpClients clients, Ports serverPorts) {
    this.clients = clients;
    this.serverPorts = serverPorts;
  }

  /**
   * Whether a packet is a client's datagram. It must be asked of every selected packet, in order.
   */
  boolean fromClient(Packet packet) {
    if (packet.kind() != Packet.Kind.UDP) {
      tcp += packet.kind() == Packet.Kind.TCP ? 1 : 0;
      return false;
    }
    Endpoints ends = packet.endpoints();
    boolean toServer = serverPorts.contains(ends.destinationPort());
    if (toServer != serverPorts.contains(ends.sourcePort())) {
      return toServer;
    }
    End from = source(ends);
    End to = new End(ends.destinationText(), ends.destinationPort());
    if (!from.equals(to) && calls.contains(new Direction(to, from))) {
      return false;
    }
    if (calls.add(new Direction(from, to)) && calls.size() > MAX_CONVERSATIONS) {
      calls.remove(calls.iterator().next());
      forgotten++;
    }
    return true;
  }

  private static End source(Endpoints ends) {
    return new End(ends.sourceText(), ends.sourcePort());
  }

  @Override
  public void packet(Packet packet) throws IOException {
    if (packet.kind() == Packet.Kind.FRAGMENT) {
      return;
    }
    if (packet.payloadMissing() > 0) {
      cut++;
    } else {
      clients.send(
          source(packet.endpoints()),
          ByteBuffer.wrap(packet.payloadData(), packet.payloadOffset(), packet.payloadLength()));
    }
  }

  @Override
  public void summarize(Summary summary) {
    summary.count(tcp, "TCP packet(s) skipped");
    summary.count(cut, "skipped as cut short by the snapshot length");
    summary.count(forgotten, "conversation(s) forgotten at the limit");
  }
}
