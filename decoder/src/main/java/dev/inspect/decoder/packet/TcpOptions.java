package dev.inspect.decoder.packet;

import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.record.Schema;

/**
 * TCP's options: RFC 9293 (MSS), 7323 (window scale, timestamps), 2018 (SACK), 7413 (fast open).
 */
final class TcpOptions {
  static final Schema FIELDS = new Schema();
  private static final Field MSS =
      FIELDS.add(Field.number("mss", "The largest segment that the sender will take."));
  private static final Field WINDOW_SCALE =
      FIELDS.add(Field.number("window_scale", "The shift of the sender's later windows."));
  private static final Field SACK_PERMITTED =
      FIELDS.add(Field.flag("sack_permitted", "The sender can take selective acknowledgments."));
  private static final Field SACK =
      FIELDS.add(
          Field.number("sack", "The edges of the acknowledged blocks, in pairs.").repeated());
  private static final Field TS_VALUE =
      FIELDS.add(Field.number("ts_value", "The sender's timestamp."));
  private static final Field TS_ECHO =
      FIELDS.add(Field.number("ts_echo", "The timestamp that it answers."));
  private static final Field FAST_OPEN =
      FIELDS.add(Field.bytes("fast_open", "The Fast Open cookie."));
  private static final Field OTHER =
      FIELDS.add(Field.object("other", "Unknown and repeated options.", Options.FIELDS).repeated());

  /** How the options of nearly every segment open: two bytes of padding, and ten of timestamps. */
  private static final long ONLY_TIMESTAMPS = 0x0101_080a;

  private TcpOptions() {}

  static boolean damaged(Header header) {
    if (header.length == Tcp.HEADER + 12 && header.u32(Tcp.HEADER) == ONLY_TIMESTAMPS) {
      return false;
    }
    int at = Options.first(header, Tcp.HEADER);
    while (at > 0) {
      at = Options.next(header, at);
    }
    return at == Options.DAMAGED;
  }

  /** Returns where in the array the value of the first option of a kind is, or -1. */
  static int find(Header header, int kind) {
    for (int at = Options.first(header, Tcp.HEADER); at > 0; at = Options.next(header, at)) {
      if (header.u8(at) == kind) {
        return header.at + at + 2;
      }
    }
    return -1;
  }

  static void describe(Header header, FieldVisitor out) {

    long others = 0;
    for (int at = Options.first(header, Tcp.HEADER); at > 0; at = Options.next(header, at)) {
      // A repeated option would repeat its key, so it goes with the unknown ones.
      boolean repeated = find(header, header.u8(at)) != header.at + at + 2;
      if (repeated || !describeKnown(header, at, out)) {
        others |= 1L << at;
      }
    }
    if (others != 0) {
      out.beginList(OTHER);
      for (; others != 0; others &= others - 1) {
        Options.describe(header, Long.numberOfTrailingZeros(others), null, out);
      }
      out.endList();
    }
  }

  private static boolean describeKnown(Header header, int at, FieldVisitor out) {
    int kind = header.u8(at);
    int size = header.u8(at + 1) - 2;
    int value = at + 2;
    if (kind == 2 && size == 2) {
      out.number(MSS, header.u16(value));
    } else if (kind == 3 && size == 1) {
      out.number(WINDOW_SCALE, header.u8(value));
    } else if (kind == 4 && size == 0) {
      out.flag(SACK_PERMITTED, true);
    } else if (kind == 5 && size % 8 == 0) {
      out.beginList(SACK);
      for (int edge = value; edge < value + size; edge += 4) {
        out.number(Field.ITEM, header.u32(edge));
      }
      out.endList();
    } else if (kind == 8 && size == 8) {
      out.number(TS_VALUE, header.u32(value));
      out.number(TS_ECHO, header.u32(value + 4));
    } else if (kind == 34) {
      out.bytes(FAST_OPEN, header.data, header.at + value, size);
    } else {
      return false;
    }
    return true;
  }
}
