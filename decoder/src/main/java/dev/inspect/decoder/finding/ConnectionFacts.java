package dev.inspect.decoder.finding;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.flow.Segment;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.packet.Packet;

/** What several detectors need to know of a TCP connection. It sees each segment before they do. */
final class ConnectionFacts {
  private static final int MSS = 2;
  private static final int TIMESTAMPS = 8;
  private static final int TIMESTAMPS_SIZE = 12;
  private static final int ETHERNET_SEGMENT = 1448;

  private int mss = Integer.MAX_VALUE;
  private int overhead;

  /** The first FIN or RST. */
  long closePacket;

  long closedAt = Detector.NEVER;
  boolean closedByReset;

  long synAt = Detector.NEVER;
  long lastClientDataAt;

  /** Whether the client waits for a reply, or for the rest of one. */
  boolean awaitsReply;

  /** Whether the server's reply goes on until the client leaves. */
  boolean openEnded;

  void segment(Segment segment) {
    Packet packet = segment.packet();
    lastClientDataAt =
        segment.from() == Side.CLIENT && segment.length() > 0 ? segment.now() : lastClientDataAt;
    if (segment.has(Packet.SYN)) {
      synAt = segment.has(Packet.ACK) ? synAt : segment.now();
      int option = packet.tcpOption(MSS);
      if (option >= 0 && packet.payloadData()[option - 1] == 4) {
        mss = Math.min(mss, Wire.u16(packet.payloadData(), option));
      }
      overhead = packet.tcpOption(TIMESTAMPS) >= 0 ? TIMESTAMPS_SIZE : 0;
    } else if (closePacket == 0 && segment.has(Packet.FIN | Packet.RST)) {
      closePacket = packet.number();
      closedAt = segment.now();
      closedByReset = segment.has(Packet.RST);
    }
  }

  boolean knowsFullSize() {
    return mss != Integer.MAX_VALUE;
  }

  /** The payload of a full-size segment. With offload, a captured one may hold several. */
  int fullSize() {
    return knowsFullSize() ? Math.max(1, mss - overhead) : ETHERNET_SEGMENT;
  }

  /** How the connection was ended, as a verb. */
  String closed() {
    return (closedByReset ? "reset the connection " : "closed ") + Detector.cite(closePacket);
  }
}
