package dev.inspect.decoder.packet;

import dev.inspect.decoder.output.Addresses;
import dev.inspect.decoder.output.Buffer;
import dev.inspect.decoder.output.Fields;
import dev.inspect.decoder.output.Key;
import dev.inspect.decoder.output.Style;
import dev.inspect.decoder.output.Text;
import org.jspecify.annotations.Nullable;

/**
 * ICMP (RFC 792) and ICMPv6 (RFC 4443): {@code | type | code | checksum 2 | 4 more |}, and in an
 * error the start of the packet that drew it.
 */
final class Icmp extends Layer {
  private static final Key ICMP = Key.of("icmp");
  static final Icmp V4 = new Icmp(false);
  static final Icmp V6 = new Icmp(true);
  private static final Key MTU = Key.of("mtu");
  private static final Key TARGET = Key.of("target");
  private static final int HEADER = 8;

  private final boolean six;

  private Icmp(boolean six) {
    super(six ? "ICMPv6" : "ICMP", six ? "icmp6" : "icmp", ICMP);
    this.six = six;
  }

  @Override
  @Nullable Layer decode(Cursor in, Packet packet) {
    if (!in.has(HEADER)) {
      return null;
    }
    int type = in.u8(0);
    boolean target = hasTarget(type) && in.remaining() >= HEADER + 16;
    packet.transport = in.take(this, target ? HEADER + 16 : HEADER);
    packet.kind = Packet.Kind.ICMP;
    if (isError(type) && !packet.isQuote() && in.remaining() > 0) {
      Packet quoted = packet.newQuote();
      quoted.cursor.reset(in.data, in.at, in.remaining(), 0);
      PacketDecoder.walk(six ? Ipv6.LAYER : Ipv4.LAYER, quoted);
    }
    return null;
  }

  private boolean isError(int type) {
    return six ? type < 128 : type == 3 || type == 4 || type == 5 || type == 11 || type == 12;
  }

  private boolean isEcho(int type) {
    return six ? type == 128 || type == 129 : type == 8 || type == 0;
  }

  /** Neighbour solicitations and advertisements (RFC 4861) name an address. */
  private boolean hasTarget(int type) {
    return six && (type == 135 || type == 136);
  }

  private long mtu(Header header) {
    if (six) {
      return header.u8(0) == 2 ? header.u32(4) : -1;
    }
    return header.u16(0) == 0x0304 ? header.u16(6) : -1;
  }

  private @Nullable String name(Header header) {
    return six
        ? IcmpNames.v6(header.u8(0), header.u8(1))
        : IcmpNames.v4(header.u8(0), header.u8(1));
  }

  @Override
  void describe(Header header, Fields out) {
    out.number(Key.TYPE, header.u8(0));
    out.number(Keys.CODE, header.u8(1));
    String name = name(header);
    if (name != null) {
      out.word(Keys.NAME, name);
    }
    if (isEcho(header.u8(0))) {
      out.number(Keys.ID, header.u16(4));
      out.number(Keys.SEQ, header.u16(6));
    } else if (mtu(header) >= 0) {
      out.number(MTU, mtu(header));
    } else if (header.length > HEADER) {
      out.ip(TARGET, header.data, header.at + HEADER, 16);
    }
  }

  @Override
  void summarize(Header header, Packet packet, Text out) {
    Buffer line = out.style(isError(header.u8(0)) ? Style.ERROR : Style.PLAIN).buffer();
    String name = name(header);
    if (name == null) {
      line.ascii("type ").number(header.u8(0)).ascii(" code ").number(header.u8(1));
    } else {
      line.ascii(name);
    }
    if (isEcho(header.u8(0))) {
      line.ascii(" id=").number(header.u16(4)).ascii(" seq=").number(header.u16(6));
    } else if (mtu(header) >= 0) {
      line.ascii(" mtu=").number(mtu(header));
    } else if (header.length > HEADER) {
      Addresses.ip(line.ascii(" for "), header.data, header.at + HEADER, 16);
    }
    line.put(' ');
  }
}
