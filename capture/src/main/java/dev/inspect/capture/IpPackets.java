package dev.inspect.capture;

import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;

/** Makes up the raw IP packets ({@link Link#RAW}) of traffic that was seen through a socket. */
public final class IpPackets {
  /** The most payload that one TCP segment holds here. */
  public static final int MAX_SEGMENT = 65_535 - 20 - 20;

  private static final int ICMP = 1;
  private static final int ICMP6 = 58;
  private static final int MAX_QUOTED = 548;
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

  /** Builds the "port unreachable" that answers a packet made here, or the start of one. */
  public static byte[] portUnreachable(byte[] packet) {
    return unreachable(packet, 3, 4);
  }

  /** Builds the "host unreachable" that answers a packet made here, or the start of one. */
  public static byte[] hostUnreachable(byte[] packet) {
    return unreachable(packet, 1, 3);
  }

  /** RFC 792 and RFC 4443: a type, a code, a checksum, 4 unused bytes, and the quoted packet. */
  private static byte[] unreachable(byte[] packet, int code4, int code6) {
    boolean four = packet[0] == 0x45;
    int size = four ? 4 : 16;
    int at = four ? 12 : 8;
    int protocol = four ? ICMP : ICMP6;
    ByteBuffer quote = ByteBuffer.wrap(packet, 0, Math.min(packet.length, MAX_QUOTED));
    byte[] sender = Arrays.copyOfRange(packet, at, at + size);
    byte[] receiver = Arrays.copyOfRange(packet, at + size, at + 2 * size);
    ByteBuffer error = ipHeader(receiver, sender, protocol, 8 + quote.remaining());
    error.putInt(four ? 3 << 24 | code4 << 16 : 1 << 24 | code6 << 16).putInt(0);
    return finish(error, protocol, quote, 2);
  }

  /** Writes the IP header and the ports. */
  private static ByteBuffer start(
      InetSocketAddress from, InetSocketAddress to, int protocol, int length) {
    return ipHeader(from.getAddress().getAddress(), to.getAddress().getAddress(), protocol, length)
        .putShort((short) from.getPort())
        .putShort((short) to.getPort());
  }

  /** Where one end is IPv6, the other is mapped into it. */
  private static ByteBuffer ipHeader(byte[] source, byte[] destination, int protocol, int length) {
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
    return packet;
  }

  @SuppressWarnings("ByteBufferBackingArray") // It was allocated in ipHeader.
  private static byte[] finish(
      ByteBuffer packet, int protocol, ByteBuffer payload, int checksumAt) {
    byte[] bytes = packet.put(payload.duplicate()).array();
    boolean four = bytes[0] == 0x45;
    int header = four ? 20 : 40;
    // The addresses end the IP header, so one sum covers them and the segment. ICMP has no
    // pseudo-header.
    int from = protocol == ICMP ? header : four ? 12 : 8;
    long sum = InternetChecksum.sum(bytes, from, bytes.length - from);
    int pseudo = protocol == ICMP ? 0 : protocol + bytes.length - header;
    int checksum = ~InternetChecksum.fold(sum + pseudo) & 0xffff;
    packet.putShort(
        header + checksumAt, (short) (checksum == 0 && protocol == UDP ? 0xffff : checksum));
    return bytes;
  }
}
