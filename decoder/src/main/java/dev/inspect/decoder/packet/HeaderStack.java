package dev.inspect.decoder.packet;

import dev.inspect.decoder.record.Synopsis;
import java.util.Arrays;

/** A packet's headers, outermost first. */
public final class HeaderStack {
  /** Real packets have fewer than twenty. */
  static final int MAX = 64;

  private Header[] headers = {new Header(), new Header(), new Header()};
  private int count;

  HeaderStack() {}

  public static HeaderStack of(Packet packet) {
    return packet.headers;
  }

  /** The name of a packet's UDP, TCP or ICMP header, such as "ICMPv6". */
  public static String transportTitle(Packet packet) {
    return packet.transport.layer.title;
  }

  /** The name of a TCP flag, by the number of its bit. */
  public static String tcpFlagName(int bit) {
    return Tcp.FLAG_NAMES.get(bit);
  }

  /**
   * Gives an address of the innermost Ethernet or Wi-Fi header, or returns false if there is none.
   */
  public boolean mac(boolean source, Synopsis out) {
    for (int i = count - 1; i >= 0; i--) {
      if (headers[i].layer == Ethernet.LAYER) {
        out.mac(
            headers[i].data,
            headers[i].at + (source ? Ethernet.SOURCE : Ethernet.DESTINATION),
            Ethernet.ADDRESS);
        return true;
      }
      if (headers[i].layer instanceof Wlan && (!source || headers[i].length >= Wlan.HEADER)) {
        int at = headers[i].at + (source ? Wlan.TRANSMITTER : Wlan.RECEIVER);
        out.mac(headers[i].data, at, Ethernet.ADDRESS);
        return true;
      }
    }
    return false;
  }

  void clear() {
    count = 0;
  }

  public int count() {
    return count;
  }

  public Header get(int index) {
    return headers[index];
  }

  Header add(Layer layer, byte[] data, int at, int length) {
    if (count == headers.length) {
      grow();
    }
    Header header = headers[count++];
    header.layer = layer;
    header.data = data;
    header.at = at;
    header.length = length;
    return header;
  }

  private void grow() {
    headers = Arrays.copyOf(headers, 2 * count);
    for (int i = count; i < headers.length; i++) {
      headers[i] = new Header();
    }
  }
}
