package dev.inspect.decoder.finding;

import static dev.inspect.capture.Wire.u16;

import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Segment;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.packet.Packet;

/**
 * Knows the programs that end a healthy connection with RST. TLS need not wait for the peer's
 * close_notify (RFC 8446, section 6.1), which then meets a closed socket. When its time is up,
 * iperf3 closes its data connections with bytes unread.
 */
final class BenignResets {
  private static final int RECORD_HEADER = 5;
  private static final int ALERT = 21;
  private static final int APPLICATION_DATA = 23;

  /** A TLS 1.3 alert passes for data: two bytes, their true type and a tag. */
  private static final int HIDDEN_ALERT_SIZE = 19;

  /** The sizes of an encrypted alert before TLS 1.3, by cipher. */
  private static final int[] ALERT_SIZES = {18, 26, 32, 48, 64, 80};

  /** An alert or a GOAWAY is no longer than this. */
  static final int SMALL_RECORD = 56;

  /** Room for an alert and a last small record, such as HTTP/2's GOAWAY. */
  static final int LAST_WORDS = 128;

  /** An iperf3 connection starts with 36 characters of base 32 and a NUL. */
  private static final int COOKIE = 37;

  private boolean clientAlerted;
  private boolean serverAlerted;
  private boolean loadTest;
  private boolean tls;

  /** Takes a segment with new bytes. */
  void wrote(Flow flow, Segment segment) {
    // Looking at the end of every segment would cost a cache miss each.
    Packet packet = segment.packet();
    tls |=
        packet.payloadLength() > RECORD_HEADER
            && packet.payloadData()[packet.payloadOffset() + 1] == 3;
    boolean alert = tls && endsInAlert(packet);
    if (segment.from() == Side.SERVER) {
      serverAlerted = alert;
    } else {
      clientAlerted = alert;
      loadTest |= flow.bytes(Side.CLIENT) == COOKIE && isCookie(segment.packet());
    }
  }

  /** Whether the last that either side wrote was an encrypted TLS alert. */
  boolean closedTls() {
    return clientAlerted || serverAlerted;
  }

  /** Whether the last that a side wrote was an encrypted TLS alert. */
  boolean alerted(Side side) {
    return side == Side.CLIENT ? clientAlerted : serverAlerted;
  }

  /** Whether a side's last {@code bytes} did no more than close TLS. */
  boolean onlyClosedTls(Side side, long bytes) {
    return bytes <= LAST_WORDS && alerted(side);
  }

  /** Whether a RST from this side comes from the receiving end of iperf3's load. */
  boolean endsLoadTest(Flow flow, Side from) {
    return loadTest && flow.bytes(from) <= COOKIE && flow.bytes(from.other()) > COOKIE;
  }

  static boolean endsInAlert(Packet packet) {
    boolean found = endsInRecord(packet, APPLICATION_DATA, HIDDEN_ALERT_SIZE);
    for (int size : ALERT_SIZES) {
      found |= endsInRecord(packet, ALERT, size);
    }
    return found;
  }

  private static boolean endsInRecord(Packet packet, int type, int size) {
    byte[] data = packet.payloadData();
    int at = packet.payloadOffset() + packet.payloadLength() - size - RECORD_HEADER;
    return at >= packet.payloadOffset()
        && data[at] == type
        && data[at + 1] == 3
        && u16(data, at + 3) == size;
  }

  private static boolean isCookie(Packet packet) {
    byte[] data = packet.payloadData();
    int at = packet.payloadOffset();
    boolean cookie = packet.payloadLength() == COOKIE && data[at + COOKIE - 1] == 0;
    for (int i = at; cookie && i < at + COOKIE - 1; i++) {
      cookie = (data[i] >= 'a' && data[i] <= 'z') || (data[i] >= '2' && data[i] <= '7');
    }
    return cookie;
  }
}
