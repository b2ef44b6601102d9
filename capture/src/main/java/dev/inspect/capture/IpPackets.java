package dev.inspect.capture;

import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.List;

/** Makes up the raw IP packets ({@link Link#RAW}) of traffic that was seen through a socket. */
public final class IpPackets {
  /** The most payload that one TCP segment holds here. */
  public static final int MAX_SEGMENT = 65_535 - 20 - 20;

  private static final int TCP = 6;
  private static final int UDP = 17;
  private static final int TTL = 64;

  private IpPackets() {}

  /** Builds a datagram of the payload's remaining bytes, leaving its position alone. */
  public static byte[] udp(InetSocketAddress from, InetSocketAddress to, ByteBuffer payload) {
    ByteBuffer packet = start(from, to, UDP, 8 + payload.remaining());
    packet.putShort((short) (8 + payload.remaining())).putShort((short) 0);
    return finish(packet, UDP, payload, 6);
  }

  /** Builds a segment with no options, of at most {@link #MAX_SEGMENT} bytes. */
  public static byte[] tcp(
      InetSocketAddress from,
      InetSocketAddress to,
      int seq,
      int ack,
      int flags,
      ByteBuffer payload) {
    ByteBuffer packet = start(from, to, TCP, 20 + payload.remaining());
    packet
        .putInt(seq)
        .putInt(ack)
        .putShort((short) (5 << 12 | flags))
        .putShort((short) 0xffff)
        .putInt(0);
    return finish(packet, TCP, payload, 16);
  }

  /** Writes the IP header and the ports. Where one end is IPv6, the other is mapped into it. */
  private static ByteBuffer start(
      InetSocketAddress from, InetSocketAddress to, int protocol, int length) {
    byte[] source = from.getAddress().getAddress();
    byte[] destination = to.getAddress().getAddress();
    ByteBuffer packet;
    if (source.length == 4 && destination.length == 4) {
      packet = ByteBuffer.allocate(20 + length);
      packet.putInt(0x4500_0000 | packet.capacity()).putInt(0x4000);
      packet.put((byte) TTL).put((byte) protocol).putShort((short) 0).put(source).put(destination);
      packet.putShort(10, (short) ~InternetChecksum.sum(packet.array(), 0, 20));
    } else {
      packet = ByteBuffer.allocate(40 + length);
      packet.putInt(6 << 28).putShort((short) length).put((byte) protocol).put((byte) TTL);
      for (byte[] address : List.of(source, destination)) {
        (address.length == 4 ? packet.putLong(0).putInt(0xffff) : packet).put(address);
      }
    }
    return packet.putShort((short) from.getPort()).putShort((short) to.getPort());
  }

  @SuppressWarnings("ByteBufferBackingArray") // It was allocated in start.
  private static byte[] finish(
      ByteBuffer packet, int protocol, ByteBuffer payload, int checksumAt) {
    byte[] bytes = packet.put(payload.duplicate()).array();
    boolean four = bytes[0] == 0x45;
    int header = four ? 20 : 40;
    // The addresses end the IP header, so one sum covers them and the segment.
    int addresses = four ? 12 : 8;
    long sum = InternetChecksum.sum(bytes, addresses, bytes.length - addresses);
    int checksum = ~InternetChecksum.fold(sum + protocol + bytes.length - header) & 0xffff;
    packet.putShort(
        header + checksumAt, (short) (checksum == 0 && protocol == UDP ? 0xffff : checksum));
    return bytes;
  }
}
