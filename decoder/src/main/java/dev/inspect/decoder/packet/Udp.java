package dev.inspect.decoder.packet;

import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import org.jspecify.annotations.Nullable;

/** UDP (RFC 768): {@code | source port 2 | destination port 2 | length 2 | checksum 2 |}. */
final class Udp extends Layer {
  private static final Field LENGTH_FIELD = Field.number("length", "The length with the header.");

  static final Udp LAYER = new Udp();
  static final int CHECKSUM = 6;
  static final int HEADER = 8;
  private static final int LENGTH = 4;

  private Udp() {
    super("UDP", "udp", null);
  }

  @Override
  @Nullable Layer decode(Cursor in, Packet packet) {
    Endpoints ends = packet.endpoints();
    if (in.remaining() >= LENGTH) {
      ends.ports(in.data, in.at);
    }
    if (!in.has(HEADER)) {
      in.at = in.end;
      return null;
    }
    int length = in.u16(LENGTH);
    if (length >= HEADER) {
      in.limit(length);
    } else if (length != 0 || in.remaining() + in.missing <= 0xffff) {
      // Only a datagram too long for the field may leave it 0 (RFC 2675, section 4).
      packet.note(Note.BAD_HEADER);
    }
    packet.transport = in.take(this, HEADER);
    packet.kind = Packet.Kind.UDP;
    UdpTunnel tunnel = packet.isQuote() ? null : Layers.forUdpPort(ends.destinationPort);
    if (tunnel != null && tunnel.fits(in)) {
      return tunnel;
    }
    if (ends.ipVersion == 6 && packet.transport.u16(CHECKSUM) == 0) {
      packet.note(Note.NO_CHECKSUM);
    }
    return null;
  }

  @Override
  void describe(Header header, FieldVisitor out) {
    out.number(LENGTH_FIELD, header.u16(LENGTH));
  }
}
