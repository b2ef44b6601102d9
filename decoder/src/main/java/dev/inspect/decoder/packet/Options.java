package dev.inspect.decoder.packet;

import dev.inspect.decoder.output.Fields;
import dev.inspect.decoder.output.Key;
import org.jspecify.annotations.Nullable;

/**
 * Walks the options of an IPv4 or TCP header: {@code | kind | size of the whole | value |}, with
 * kind 1 as one byte of padding and kind 0 as the end.
 */
final class Options {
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

  static void describe(Header header, int at, @Nullable String name, Fields out) {
    out.beginObject(Key.ITEM);
    out.number(Keys.KIND, header.u8(at));
    if (name != null) {
      out.word(Keys.NAME, name);
    }
    out.hex(Keys.DATA, header.data, header.at + at + 2, header.u8(at + 1) - 2);
    out.endObject();
  }
}
