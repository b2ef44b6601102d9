package dev.inspect.decoder.flow;

import dev.inspect.decoder.packet.Packet;

/** Tells client from server by a flow's first packet. */
final class Roles {
  private static final int FIRST_USER_PORT = 1024;

  /** Where Linux starts to pick clients' ports. Other systems start higher. */
  private static final int FIRST_EPHEMERAL_PORT = 32_768;

  private Roles() {}

  /** A handshake says who called. Without one it is the sender, unless the ports say otherwise. */
  static boolean sentByClient(Packet packet) {
    int from = rank(packet.endpoints().sourcePort());
    int to = rank(packet.endpoints().destinationPort());
    if (packet.kind() != Packet.Kind.TCP) {
      // A first datagram is nearly always the call, so only the plainest reply turns it round.
      return to - from < 2;
    }
    int flags = packet.tcpFlags();
    return (flags & Packet.SYN) != 0 ? (flags & Packet.ACK) == 0 : from >= to;
  }

  private static int rank(int port) {
    return port < FIRST_USER_PORT ? 0 : port < FIRST_EPHEMERAL_PORT ? 1 : 2;
  }
}
