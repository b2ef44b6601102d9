package dev.inspect.decoder.packet;

import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.Schema;

/** The fields of IPv4 and IPv6, which share one object in a record. */
final class IpFields {
  private static final Schema FIELDS = new Schema();
  static final Field VERSION = FIELDS.require(Field.number("version", "4 or 6."));
  static final Field TTL =
      FIELDS.require(Field.number("ttl", "The time to live, or the hop limit."));
  static final Field TRAFFIC_CLASS = FIELDS.require(Field.number("traffic_class", "DSCP and ECN."));
  static final Field ID = FIELDS.add(Field.number("id", "IPv4: the datagram's identification."));
  static final Field LENGTH = FIELDS.add(Field.number("length", "IPv4: the total length."));
  static final Field PROTOCOL =
      FIELDS.add(Field.number("protocol", "IPv4: the protocol number of what follows."));
  static final Field DONT_FRAGMENT =
      FIELDS.add(Field.flag("dont_fragment", "IPv4: whether routers must not fragment it."));
  static final Field MORE_FRAGMENTS =
      FIELDS.add(Field.flag("more_fragments", "IPv4: whether fragments follow this one."));
  static final Field FRAGMENT_OFFSET =
      FIELDS.add(
          Field.number("fragment_offset", "IPv4: a fragment's place in its datagram, in bytes."));
  static final Field OPTIONS =
      FIELDS.add(Field.object("options", "IPv4: the options.", Options.FIELDS).repeated());
  static final Field FLOW_LABEL = FIELDS.add(Field.number("flow_label", "IPv6: the flow label."));
  static final Field PAYLOAD_LENGTH =
      FIELDS.add(Field.number("payload_length", "IPv6: the length after the fixed header."));
  static final Field NEXT_HEADER =
      FIELDS.add(Field.number("next_header", "IPv6: the protocol number of what follows."));
  static final Field EXTENSIONS =
      FIELDS.add(
          Field.object("extensions", "The extension headers, in order.", IpExtension.FIELDS)
              .repeated());
  static final Field IP = Field.object("ip", "The innermost IPv4 or IPv6 header.", FIELDS);

  private IpFields() {}
}
