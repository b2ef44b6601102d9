package dev.inspect.decoder.packet;

import dev.inspect.capture.Frame;
import dev.inspect.capture.Wire;
import org.jspecify.annotations.Nullable;

/**
 * Where each protocol lies in a packet, from its header to the end of what it carries: first the
 * frame, then the headers from the outermost, then those of the packet that an ICMP error quotes.
 * It is reused, and valid as long as its packet is.
 */
public final class HeaderSpans {
  /** The protocols that are told apart. */
  public enum SpanType {
    FRAME,
    ETHERNET,

    VLAN,
    MPLS,
    ARP,
    IPV4,
    IPV6,
    IPV6_HOP_BY_HOP,
    IPV6_ROUTING,
    IPV6_FRAGMENT,
    IPV6_DESTINATION,
    GRE,
    VXLAN,
    GENEVE,
    ICMP,
    ICMPV6,
    UDP,
    TCP,
    OTHER
  }

  /** One protocol's part of the packet. A header that was cut short may lack any of its bytes. */
  public static final class Span {
    private SpanType type = SpanType.OTHER;
    private byte[] data = new byte[0];
    private int at;

    private int destination;
    private int headerLength;
    private int end;
    private long wireEnd;
    private boolean quoted;

    public SpanType type() {
      return type;
    }

    public byte[] data() {
      return data;
    }

    public int at() {
      return at;
    }

    /** Of IP: the offset of the final destination, which a route may hold. */
    public int destination() {
      return destination;
    }

    /** Of IPv6, with its extension headers. */
    public int headerLength() {
      return headerLength;
    }

    /** How many of its bytes were captured. */
    public int captured() {
      return end - at;
    }

    /** How many there were, by the lengths in its header and those around it. */
    public long length() {
      return wireEnd - at;
    }

    /** Whether it is in the packet that an ICMP error quotes. */
    public boolean quoted() {
      return quoted;
    }

    /** Reads a big-endian number of up to seven bytes, or returns -1 if it was not captured. */
    public long unsigned(int offset, int size) {
      if (offset + size > captured()) {
        return -1;
      }
      long value = 0;
      for (int i = 0; i < size; i++) {
        value = value << 8 | Wire.u8(data, at + offset + i);
      }
      return value;
    }

    private void limit(long length) {
      wireEnd = quoted ? at + length : Math.min(wireEnd, at + length);
      end = (int) Math.min(end, wireEnd);
    }
  }

  private final @Nullable Span[] spans = new Span[2 * HeaderStack.MAX + 3];
  private int count;

  public int count() {
    return count;
  }

  public Span get(int index) {
    Span span = spans[index];
    if (span == null) {
      span = new Span();
      spans[index] = span;
    }
    return span;
  }

  /** Finds the spans of a packet. */
  public void load(Packet packet) {
    Frame frame = packet.frame;
    Span whole = get(0);
    whole.type = SpanType.FRAME;
    whole.data = frame.data();
    whole.at = frame.offset();
    whole.end = whole.at + frame.captured();
    whole.wireEnd = whole.at + Math.max(frame.length(), frame.captured());
    count = 1;
    for (Packet part = packet; part != null; part = part.quoted()) {
      headers(part);
    }
  }

  private void headers(Packet packet) {
    int next = -1;
    Span ipv6 = null;

    for (int i = 0; i < packet.headers.count(); i++) {
      Header header = packet.headers.get(i);
      Span span = add(type(header.layer, next), header.data, header.at, packet);

      if (span.type == SpanType.IPV4 || span.type == SpanType.IPV6) {
        span.destination = destination(packet, header, span.type == SpanType.IPV4 ? 16 : 24);
      }

      span.headerLength = header.length;
      if (span.type == SpanType.IPV6) {
        ipv6 = span;
      } else if (ipv6 != null
          && header.layer instanceof IpExtension
          && header.data == ipv6.data
          && header.at == ipv6.at + ipv6.headerLength) {
        ipv6.headerLength += header.length;
      }
      if (span.type == SpanType.IPV4 && header.u16(2) != 0) {
        span.limit(header.u16(2));
      } else if (span.type == SpanType.IPV6 && header.u16(4) != 0) {
        span.limit(header.length + header.u16(4));
      } else if (span.type == SpanType.UDP && header.u16(4) >= Udp.HEADER) {
        span.limit(header.u16(4));
      }
      next =
          header.layer instanceof IpExtension
              ? header.u8(0)
              : span.type == SpanType.IPV6 ? header.u8(6) : -1;
    }
    // A transport header that is not whole is in no stack, though its first fields can be read.
    if (packet.kind == Packet.Kind.OTHER && packet.headers.count() > 0 && packet.fragments == 0) {
      Header last = packet.headers.get(packet.headers.count() - 1);
      SpanType cut = transport(packet.proto);
      if (cut != SpanType.OTHER && last.at + last.length < get(count - 1).end) {
        var unused = add(cut, last.data, last.at + last.length, packet);
      }
    }
  }

  private static int destination(Packet packet, Header ip, int usual) {
    for (int level = 0; level <= packet.tunnels(); level++) {
      Endpoints ends = packet.endpoints(level);
      if (ends.addressLength > 0 && ends.data == ip.data && ends.destination == ip.at + usual) {
        return ends.pseudoDestination - ip.at;
      }
    }
    return usual;
  }

  private static SpanType transport(String proto) {
    return switch (proto) {
      case "tcp" -> SpanType.TCP;
      case "udp" -> SpanType.UDP;
      case "icmp" -> SpanType.ICMP;
      case "icmp6" -> SpanType.ICMPV6;
      default -> SpanType.OTHER;
    };
  }

  private Span add(SpanType type, byte[] data, int at, Packet packet) {
    Span outer = get(count - 1);
    Span span = get(count++);
    span.type = type;
    span.data = data;
    span.at = at;
    span.quoted = packet.isQuote();
    if (data == outer.data) {
      span.end = Math.max(at, outer.end);
      span.wireEnd = Math.max(at, outer.wireEnd);
    } else {
      // A datagram that was joined from fragments.
      Cursor rest = packet.cursor;
      span.end = data == rest.data ? rest.end : data.length;
      span.wireEnd = (long) span.end + (data == rest.data ? rest.missing : 0);
    }
    span.headerLength = span.captured();

    return span;
  }

  /** {@code number} is the protocol that the header before names, if this is an extension. */
  private static SpanType type(Layer layer, int number) {
    if (layer instanceof IpExtension) {
      return switch (number) {
        case 0 -> SpanType.IPV6_HOP_BY_HOP;
        case 43 -> SpanType.IPV6_ROUTING;
        case 44 -> SpanType.IPV6_FRAGMENT;
        case 60 -> SpanType.IPV6_DESTINATION;
        default -> SpanType.OTHER;
      };
    }
    return switch (layer.proto) {
      case "eth" -> SpanType.ETHERNET;

      case "vlan" -> SpanType.VLAN;
      case "mpls" -> SpanType.MPLS;
      case "arp" -> SpanType.ARP;
      case "ipv4" -> SpanType.IPV4;
      case "ipv6" -> SpanType.IPV6;
      case "gre" -> SpanType.GRE;
      case "vxlan" -> SpanType.VXLAN;
      case "geneve" -> SpanType.GENEVE;
      default -> transport(layer.proto);
    };
  }
}
