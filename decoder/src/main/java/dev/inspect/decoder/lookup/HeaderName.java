package dev.inspect.decoder.lookup;

import dev.inspect.decoder.packet.HeaderSpans;

/**
 * Where one of Wireshark's fields is in each header of some type.
 *
 * @param second the offset of another value, as {@code ip.addr} has, or -1
 * @param size in bytes
 * @param mask the bits that hold a number, or 0 for all
 * @param detail what the rule needs besides, such as the kind of a TCP option
 */
record HeaderName(
    HeaderSpans.SpanType header,
    ValueType type,
    Rule rule,
    int offset,
    int second,
    int size,
    long mask,
    int detail) {

  /** How the value is found. All but the first few are for one field or two. */
  enum Rule {
    /** At its offset. */
    FIXED,
    /** There, and it may be written as a word. */
    IP_PROTOCOL,
    /** The header and all that it carries. */
    WHOLE,

    /** The header alone; of IPv6, with its extensions. */
    HEAD,
    PAYLOAD,
    HEADER_LENGTH,
    /** At its offset in the TCP option of the kind {@code detail}; with no size, that option. */
    TCP_OPTION,
    TCP_OPTIONS,
    TCP_OPTION_KINDS,
    TCP_LENGTH,
    RAW_SEQ,
    ETHER_TYPE,
    ETHER_LENGTH,
    /** Wireshark gives IPv6 an {@code ip.version} too. */
    IP_VERSION,
    IP_LENGTH,
    IP_ADDRESS,
    /** The {@code detail}th of ARP's four addresses. */
    ARP_ADDRESS,
    ARP_GRATUITOUS,
    /** At its offset, in ICMP messages whose type lies between {@code detail}'s two bytes. */
    ICMP_TYPES,
    ICMP_ECHO,
    ICMP_MTU,
    NUMBER,
    LENGTH,
    CAPTURED,
    INTERFACE,
    COMMENT,
    TIME,
    /** The rest need the history. */
    SINCE_FIRST,
    SINCE_LAST,
    STREAM,
    STREAM_SINCE_FIRST,
    STREAM_SINCE_LAST,
    SEQ,
    NEXT_SEQ,
    ACK,
    WINDOW
  }
}
