package dev.inspect.decoder.lookup;

import static java.util.Objects.requireNonNull;

import dev.inspect.capture.Frame;
import dev.inspect.decoder.lookup.HeaderName.Rule;
import dev.inspect.decoder.packet.HeaderSpans;
import dev.inspect.decoder.packet.HeaderSpans.Span;
import dev.inspect.decoder.packet.HeaderSpans.SpanType;
import dev.inspect.decoder.packet.Packet;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads one of Wireshark's fields from every header of a packet that has it. */
final class HeaderAccessor extends Accessor {
  private static final int MAX_ETHER_LENGTH = 1500;
  private static final int IPV4_DESTINATION = 16;

  private final HeaderName name;
  private final FieldScope scope;
  private final @Nullable PacketHistory history;
  private final Values values = new Values();

  HeaderAccessor(HeaderName name, FieldScope scope) {
    super(name.type());
    this.name = name;
    this.scope = scope;
    history = name.rule().compareTo(Rule.SINCE_FIRST) >= 0 ? scope.history() : null;
    if (history != null && name.header() != SpanType.FRAME) {
      var unused = history.follow(name.header());
    }
  }

  @Override
  public boolean isProtocol() {
    return name.rule() == Rule.WHOLE && name.header() != SpanType.FRAME;
  }

  @Override
  public Accessor sliced() {
    SpanType type = name.header();
    return !isProtocol() || type == SpanType.TCP || type == SpanType.ICMP || type == SpanType.ICMPV6
        ? this
        : new HeaderAccessor(new HeaderName(type, name.type(), Rule.HEAD, 0, -1, 0, 0, 0), scope);
  }

  @Override
  public int longest() {
    return switch (name.rule() == Rule.HEAD ? name.header() : SpanType.OTHER) {
      case VLAN, MPLS -> 4;
      case UDP -> 8;
      case ETHERNET -> 14;
      case IPV4 -> 60;
      default -> super.longest();
    };
  }

  @Override
  public long max() {
    if (name.mask() != 0) {
      return name.mask() >>> Long.numberOfTrailingZeros(name.mask());
    }
    return (1L << (8 * (name.size() > 0 ? Math.min(name.size(), 4) : 4))) - 1;
  }

  @Override
  public Map<String, Integer> words() {
    return name.rule() == Rule.IP_PROTOCOL
        ? Map.of("ICMP", 1, "IGMP", 2, "TCP", 6, "UDP", 17, "ICMPV6", 58, "SCTP", 132)
        : Map.of();
  }

  @Override
  public Values read() {
    HeaderSpans spans = scope.spans();
    values.clear();
    for (int i = 0; i < spans.count(); i++) {
      Span span = spans.get(i);
      if (span.type() == name.header()
          || (name.rule() == Rule.IP_VERSION && span.type() == SpanType.IPV6)) {
        if (name.rule() == Rule.FIXED) {
          fixed(span);
        } else if (name.header() == SpanType.FRAME && name.rule() != Rule.WHOLE) {
          frame(scope.packet());
        } else if (history != null) {
          stream(span, history.numbers(scope.packet(), i));
        } else {
          header(span);
        }
        values.nextLayer();
      }
    }
    return values;
  }

  private void fixed(Span span) {
    at(span, name.offset());
    if (name.second() >= 0) {
      at(span, name.second());
    }
  }

  private void at(Span span, int offset) {
    if (!name.type().isNumeric()) {
      bytes(span, offset, name.size());
      return;
    }
    long value = span.unsigned(offset, name.size());
    long mask = name.mask();
    number(value < 0 || mask == 0 ? value : (value & mask) >>> Long.numberOfTrailingZeros(mask));
  }

  /** A negative number is one that is not there. */
  private void number(long value) {
    if (value >= 0) {
      values.add(name.type(), value);
    }
  }

  private void bytes(Span span, int offset, int length) {
    if (length > 0 && offset >= 0 && offset + length <= span.captured()) {
      values.add(name.type(), span.data(), span.at() + offset, length);
    }
  }

  private void time(long nanos, long since) {
    if (nanos != Frame.NO_TIME && since != Frame.NO_TIME) {
      values.add(name.type(), nanos - since);
    }
  }

  private void frame(Packet packet) {
    Frame frame = packet.frame();
    switch (name.rule()) {
      case NUMBER -> number(packet.number());
      case LENGTH -> number(frame.length());
      case CAPTURED -> number(frame.captured());
      case TIME -> time(frame.time(), 0);
      case SINCE_FIRST -> time(frame.time(), requireNonNull(history).firstTime());
      case SINCE_LAST -> time(frame.time(), requireNonNull(history).timeBefore(packet));
      case COMMENT -> frame.comments().forEach(values::addText);
      case INTERFACE -> {
        String iface = frame.link().name();
        if (iface != null) {
          values.addText(iface);
        }
      }
      default -> throw new IllegalStateException(name.toString());
    }
  }

  private void stream(Span span, PacketHistory.@Nullable Numbers numbers) {
    if (numbers == null) {
      return;
    }
    switch (name.rule()) {
      case STREAM -> number(numbers.stream);
      case STREAM_SINCE_FIRST -> time(numbers.sinceFirst, 0);
      case STREAM_SINCE_LAST -> time(numbers.sinceLast, 0);
      // A quoted segment's number is given as it was sent.
      case SEQ -> number(span.quoted() ? span.unsigned(4, 4) : numbers.seq);
      case ACK -> number(span.quoted() ? span.unsigned(8, 4) : numbers.ack);
      case WINDOW -> number(numbers.window);
      case NEXT_SEQ -> {
        long length = tcpLength(span);
        long control = (span.unsigned(13, 1) & (Packet.SYN | Packet.FIN)) != 0 ? 1 : 0;
        number(length < 0 || numbers.seq < 0 ? -1 : (numbers.seq + length + control) & max());
      }
      default -> throw new IllegalStateException(name.toString());
    }
  }

  private static long tcpLength(Span span) {
    int header = OptionList.headerLength(span);
    return span.quoted() || header < OptionList.START ? -1 : span.length() - header;
  }

  private void header(Span span) {
    switch (name.rule()) {
      case IP_PROTOCOL, IP_VERSION -> fixed(span);
      case WHOLE -> bytes(span, 0, span.captured());

      case HEAD -> bytes(span, 0, Math.min(span.headerLength(), span.captured()));
      case PAYLOAD -> {
        int start = span.type() == SpanType.UDP ? 8 : OptionList.headerLength(span);
        if (span.type() == SpanType.UDP || start >= OptionList.START) {
          bytes(span, start, span.captured() - start);
        }
      }
      case HEADER_LENGTH -> number(OptionList.headerLength(span));
      case TCP_LENGTH -> number(tcpLength(span));
      case TCP_OPTIONS ->
          bytes(span, OptionList.START, OptionList.headerLength(span) - OptionList.START);
      case TCP_OPTION, TCP_OPTION_KINDS -> options(span);
      case IP_LENGTH -> number(span.unsigned(2, 2) == 0 ? span.length() : span.unsigned(2, 2));
      case IP_ADDRESS -> {
        at(span, name.offset() == IPV4_DESTINATION ? span.destination() : name.offset());
        if (name.second() >= 0) {
          at(span, span.destination());
        }
      }
      case ARP_ADDRESS, ARP_GRATUITOUS -> arp(span);
      default -> {
        if (applies(span)) {
          fixed(span);
        }
      }
    }
  }

  /** Whether a field that only some headers have is in this one. */
  private boolean applies(Span span) {
    long type = span.unsigned(0, 1);
    return switch (name.rule()) {
      case ETHER_TYPE -> span.unsigned(name.offset(), 2) > MAX_ETHER_LENGTH;
      case ETHER_LENGTH -> span.unsigned(name.offset(), 2) <= MAX_ETHER_LENGTH;
      case ICMP_TYPES -> type >= name.detail() >> 8 && type <= (name.detail() & 0xff);
      // Timestamps, information and address masks are asked for as echoes are.
      case ICMP_ECHO -> type == 0 || type == 8 || (type >= 13 && type <= 18);
      case RAW_SEQ -> !span.quoted() || scope.packet().proto().equals("icmp6");
      case ICMP_MTU -> span.unsigned(0, 2) == 0x0304;
      default -> throw new IllegalStateException(name.toString());
    };
  }

  private void options(Span span) {
    for (int at = OptionList.START, end; (end = OptionList.end(span, at)) > 0; at = end) {
      long kind = span.unsigned(at, 1);
      if (name.rule() == Rule.TCP_OPTION_KINDS) {
        number(kind);
      } else if (kind == name.detail() && name.size() == 0) {
        bytes(span, at, end - at);
      } else if (kind == name.detail() && at + name.offset() + name.size() == end - spare(kind)) {
        at(span, at + name.offset());
      }
    }
  }

  /** How many bytes follow the field in an option of the right length. */
  private int spare(long kind) {
    return kind == 8 && name.offset() == 2 ? 4 : 0;
  }

  private void arp(Span span) {
    int hardware = (int) span.unsigned(4, 1);
    int party = hardware + (int) span.unsigned(5, 1);
    boolean ipv4 = span.unsigned(2, 2) == 0x0800 && party == hardware + 4;
    if (name.rule() == Rule.ARP_GRATUITOUS) {
      if (ipv4 && span.unsigned(8 + hardware, 4) == span.unsigned(8 + party + hardware, 4)) {
        number(1);
      }
    } else if (name.type() == ValueType.MAC ? hardware == 6 : ipv4) {
      at(span, 8 + name.detail() / 2 * party + name.detail() % 2 * hardware);
    }
  }
}
