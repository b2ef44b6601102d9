package dev.inspect.decoder.packet;

import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.record.Schema;
import org.jspecify.annotations.Nullable;

/**
 * Walks the options of an IPv4 or TCP header: {@code | kind | size of the whole | value |}, with
 * kind 1 as one byte of padding and kind 0 as the end.
 */
final class Options {
  static final Schema FIELDS = new Schema();
  static final Field KIND = FIELDS.add(Field.number("kind", "The option's number."));
  private static final Field NAME =
      FIELDS.add(Field.text("name", "Its name, if it is a well-known one."));
  static final Field DATA = FIELDS.add(Field.bytes("data", "Its value."));

  static final int END = 0;
  static final int DAMAGED = -1;

  private Options() {}

  /** Returns where the first whole option at or after {@code from} is, END or DAMAGED. */
  static int first(Header header, int from) {
    int at = from;
    while (at < header.length && header.u8(at) == 1) {
      at++;
    }
    if (at >= header.length || header.u8(at) == 0) {
      return END;
    }
    int left = header.length - at;
    return left >= 2 && header.u8(at + 1) >= 2 && header.u8(at + 1) <= left ? at : DAMAGED;
  }

  static int next(Header header, int at) {
    return first(header, at + header.u8(at + 1));
  }

  static void describe(Header header, int at, @Nullable String name, FieldVisitor out) {
    out.beginObject(Field.ITEM);
    out.number(KIND, header.u8(at));
    if (name != null) {
      out.word(NAME, name);
    }
    out.bytes(DATA, header.data, header.at + at + 2, header.u8(at + 1) - 2);
    out.endObject();
  }
}
