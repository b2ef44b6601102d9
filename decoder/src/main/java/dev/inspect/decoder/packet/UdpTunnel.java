package dev.inspect.decoder.packet;

/** The header of a tunnel that runs over a UDP port of its own. */
abstract class UdpTunnel extends Layer {
  UdpTunnel(String title, String proto) {
    super(title, proto, null);
  }

  /** Whether a datagram's payload looks like this header: a port is no proof. */
  abstract boolean fits(Cursor in);
}
