package dev.inspect.decoder.packet;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * Hashes of what stays the same as a packet crosses a host. Link headers, the TTL, the traffic
 * class and checksums do not.
 */
public final class Fingerprint {
  private static final VarHandle LONG =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final int TIMESTAMPS = 8;

  private Fingerprint() {}

  public static long mix(long print, long value) {
    long mixed = (print ^ value) * 0x9e37_79b9_7f4a_7c15L + 1;
    return (mixed ^ (mixed >>> 32)) * 0xd6e8_feb8_6659_fd93L;
  }

  public static long mix(long print, byte[] data, int at, int length) {
    long mixed = print;
    int end = at + length;
    int next = at;
    for (; next <= end - Long.BYTES; next += Long.BYTES) {
      mixed = mix(mixed, (long) LONG.get(data, next));
    }
    long rest = length;
    for (; next < end; next++) {
      rest = (rest << 8) | (data[next] & 0xff);
    }
    return mix(mixed, rest);
  }

  /** Of the innermost addresses, protocol and ports. */
  static long endpoints(long print, Endpoints ends) {
    long ports =
        ((long) ends.protocol << 40) ^ ((long) ends.sourcePort << 20) ^ ends.destinationPort;
    return mix(addresses(print, ends), ports);
  }

  static long source(long print, Endpoints ends) {
    return mix(mix(print, ends.data, ends.source, ends.addressLength), ends.sourcePort);
  }

  static long addresses(long print, Endpoints ends) {
    long source = mix(print, ends.data, ends.source, ends.addressLength);
    return mix(source, ends.data, ends.destination, ends.addressLength);
  }

  /** Of what all the segments that are cut from one TCP packet have in common. */
  static long burst(long endpoints, Packet packet) {
    long print = mix(endpoints, packet.tcpAck());
    byte[] data = packet.transport.data;
    int stamps = packet.tcpOption(TIMESTAMPS);
    return stamps >= 0 && data[stamps - 1] == 10 ? mix(print, data, stamps, Long.BYTES) : print;
  }

  /** Of a packet's last header without its ports, its IP id and its payload. */
  static long contents(Packet packet) {
    Header last = packet.headers.get(packet.headers.count() - 1);
    long print = mix(packet.payloadMissing(), (long) packet.endpoints().ipv4Id() << 32);
    if (packet.kind == Packet.Kind.TCP) {
      print = mix(print, last.data, last.at + Tcp.SEQ, Tcp.CHECKSUM - Tcp.SEQ);
      // A router may lower the MSS in a SYN.
      if ((packet.tcpFlags() & Packet.SYN) == 0) {
        print = mix(print, last.data, last.at + Tcp.HEADER, last.length - Tcp.HEADER);
      }
    } else if (packet.kind == Packet.Kind.ICMP) {
      print = mix(mix(print, last.u16(0)), last.data, last.at + 4, last.length - 4);
    } else if (last.layer == Arp.LAYER) {
      // What follows is padding, which only some interfaces show.
      return mix(print, last.data, last.at, last.length);
    }
    return mix(print, packet.payloadData(), packet.payloadOffset(), packet.payloadLength());
  }
}
