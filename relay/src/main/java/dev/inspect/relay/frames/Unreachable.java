package dev.inspect.relay.frames;

import dev.inspect.capture.InternetChecksum;
import java.nio.ByteBuffer;

/**
 * Builds the "destination unreachable" error (RFC 792, RFC 4443) that answers a made-up packet.
 *
 * <pre>
 * | IP header | type | code | checksum | 4 unused bytes | the start of the packet |
 * </pre>
 */
public final class Unreachable {
  private static final int ICMP = 1;
  private static final int ICMP6 = 58;
  private static final int ICMP_HEADER = 8;
  private static final int MAX_QUOTED = 548;

  private Unreachable() {}

  public static byte[] port(byte[] packet) {
    return isIpv4(packet) ? ipv4(packet, 3) : ipv6(packet, 4);
  }

  static byte[] host(byte[] packet) {
    return isIpv4(packet) ? ipv4(packet, 1) : ipv6(packet, 3);
  }

  private static boolean isIpv4(byte[] packet) {
    return packet[0] >> 4 == 4;
  }

  private static byte[] ipv4(byte[] packet, int code) {
    int quoted = Math.min(packet.length, MAX_QUOTED);
    byte[] error = new byte[20 + ICMP_HEADER + quoted];
    ByteBuffer out = ByteBuffer.wrap(error);
    out.putInt(0x4500_0000 | error.length).putInt(0).putInt(64 << 24 | ICMP << 16);
    out.put(packet, 16, 4).put(packet, 12, 4);
    out.putInt(3 << 24 | code << 16).putInt(0).put(packet, 0, quoted);
    out.putShort(10, (short) ~InternetChecksum.sum(error, 0, 20));
    out.putShort(22, (short) ~InternetChecksum.sum(error, 20, error.length - 20));
    return error;
  }

  private static byte[] ipv6(byte[] packet, int code) {
    int length = ICMP_HEADER + Math.min(packet.length, MAX_QUOTED);
    byte[] error = new byte[40 + length];
    ByteBuffer out = ByteBuffer.wrap(error);
    out.putInt(6 << 28).putInt(length << 16 | ICMP6 << 8 | 64);
    out.put(packet, 24, 16).put(packet, 8, 16);
    out.putInt(1 << 24 | code << 16).putInt(0).put(packet, 0, length - ICMP_HEADER);
    // The addresses end the IP header, so one sum covers them and the message.
    long sum = InternetChecksum.sum(error, 8, error.length - 8);
    out.putShort(42, (short) ~InternetChecksum.fold(sum + ICMP6 + length));
    return error;
  }
}
