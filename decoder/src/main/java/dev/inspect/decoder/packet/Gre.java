package dev.inspect.decoder.packet;

import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import org.jspecify.annotations.Nullable;

/**
 * GRE (RFC 2784, 2890; version 1 in RFC 2637): {@code | C, R, K, S flags | A flag, version |
 * protocol 2 |}, then four bytes for each of checksum, key, sequence and acknowledgment.
 */
final class Gre extends UdpTunnel {
  private static final Field VERSION = Field.number("version", "0, or 1 for PPTP.");
  private static final Field PROTOCOL = Field.number("protocol", "The EtherType of what follows.");
  private static final Field KEY = Field.number("key", "The tunnel's key.");

  static final Gre LAYER = new Gre();
  private static final int HEADER = 4;
  private static final int HAS_CHECKSUM = 0x8000;
  private static final int HAS_ROUTING = 0x4000;
  private static final int HAS_KEY = 0x2000;
  private static final int HAS_SEQUENCE = 0x1000;
  private static final int HAS_ACK = 0x0080;
  private static final int ERSPAN = 0x88be;

  private Gre() {
    super("GRE", "gre");
  }

  /** Whether a UDP payload is GRE (RFC 8086): version 0, with a usual protocol inside. */
  @Override
  boolean fits(Cursor in) {
    if (in.remaining() < HEADER || (in.u16(0) & (HAS_ROUTING | 7)) != 0) {
      return false;
    }
    int type = in.u16(2);
    return type == Layers.IPV4
        || type == Layers.IPV6
        || type == 0x6558
        || type == 0x8847
        || type == ERSPAN;
  }

  @Override
  @Nullable Layer decode(Cursor in, Packet packet) {
    if (!in.has(HEADER)) {
      return null;
    }
    int flags = in.u16(0);
    int type = in.u16(2);
    int fields = HAS_CHECKSUM | HAS_KEY | HAS_SEQUENCE | ((flags & 7) == 1 ? HAS_ACK : 0);
    // Mirrored Ethernet has eight bytes of its own header if it has a sequence number (type II).
    int mirror = type == ERSPAN && (flags & HAS_SEQUENCE) != 0 ? 8 : 0;
    int size = HEADER + 4 * Integer.bitCount(flags & fields) + mirror;
    if ((flags & HAS_ROUTING) != 0 || !in.has(size)) {
      return null;
    }
    Header header = in.take(this, size);
    if (in.remaining() + in.missing == 0) {
      return null;
    }
    Layer inner = type == ERSPAN ? Ethernet.LAYER : Layers.forEtherType(type, packet);
    return packet.enterTunnel(proto, key(header), inner);
  }

  private static long key(Header header) {
    int flags = header.u16(0);
    return (flags & HAS_KEY) == 0 ? -1 : header.u32((flags & HAS_CHECKSUM) == 0 ? 4 : 8);
  }

  @Override
  void describe(Header header, FieldVisitor out) {
    out.number(VERSION, header.u8(1) & 7);
    out.code(PROTOCOL, header.u16(2), 4);
    if (key(header) >= 0) {
      out.number(KEY, key(header));
    }
  }
}
