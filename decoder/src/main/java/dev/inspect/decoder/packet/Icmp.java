package dev.inspect.decoder.packet;

import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.record.Schema;
import dev.inspect.decoder.record.Synopsis;
import org.jspecify.annotations.Nullable;

/**
 * ICMP (RFC 792) and ICMPv6 (RFC 4443): {@code | type | code | checksum 2 | 4 more |}, and in an
 * error the start of the packet that drew it.
 */
final class Icmp extends Layer {
  private static final Schema FIELDS = new Schema();
  private static final Field TYPE = FIELDS.add(Field.number("type", "The message's type."));
  private static final Field CODE = FIELDS.add(Field.number("code", "The code within that type."));
  private static final Field NAME = FIELDS.add(Field.text("name", "What the type and code mean."));
  private static final Field ID = FIELDS.add(Field.number("id", "An echo's identifier."));
  private static final Field SEQ = FIELDS.add(Field.number("seq", "An echo's sequence number."));
  private static final Field MTU =
      FIELDS.add(Field.number("mtu", "The next hop's MTU, when a packet was too big."));
  private static final Field TARGET =
      FIELDS.add(Field.address("target", "The address that neighbour discovery is about."));
  static final Field FIELD = Field.object("icmp", "The ICMP or ICMPv6 header.", FIELDS);

  static final Icmp V4 = new Icmp(false);
  static final Icmp V6 = new Icmp(true);
  private static final int HEADER = 8;

  private final boolean six;

  private Icmp(boolean six) {
    super(six ? "ICMPv6" : "ICMP", six ? "icmp6" : "icmp", FIELD);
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
  void describe(Header header, FieldVisitor out) {
    out.number(TYPE, header.u8(0));
    out.number(CODE, header.u8(1));
    String name = name(header);
    if (name != null) {
      out.word(NAME, name);
    }
    if (isEcho(header.u8(0))) {
      out.number(ID, header.u16(4));
      out.number(SEQ, header.u16(6));
    } else if (mtu(header) >= 0) {
      out.number(MTU, mtu(header));
    } else if (header.length > HEADER) {
      out.ip(TARGET, header.data, header.at + HEADER, 16);
    }
  }

  @Override
  void summarize(Header header, Packet packet, Synopsis out) {
    out.severity(isError(header.u8(0)) ? Synopsis.Severity.ERROR : Synopsis.Severity.NONE);
    String name = name(header);
    if (name == null) {
      out.words("type ").number(header.u8(0)).words(" code ").number(header.u8(1));
    } else {
      out.words(name);
    }
    if (isEcho(header.u8(0))) {
      out.words(" id=").number(header.u16(4)).words(" seq=").number(header.u16(6));
    } else if (mtu(header) >= 0) {
      out.words(" mtu=").number(mtu(header));
    } else if (header.length > HEADER) {
      out.words(" for ").ip(header.data, header.at + HEADER, 16);
    }
    out.words(" ");
  }
}
