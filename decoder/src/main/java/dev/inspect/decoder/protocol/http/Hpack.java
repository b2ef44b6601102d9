package dev.inspect.decoder.protocol.http;

import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.ByteReader;
import dev.inspect.decoder.message.parse.Headers;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.text.Utf8;
import org.jspecify.annotations.Nullable;

/** One direction's header compression (RFC 7541). */
final class Hpack {
  /** Stands for a name or a value that entered the table before the capture began, or in a gap. */
  static final String UNKNOWN = "?";

  private static final int USUAL_TABLE = 4096;
  private static final int MAX_TABLE = 1 << 20;

  /** How much is kept of a table whose size was set before the capture began. */
  private static final int ASSUMED_TABLE = 16 << 10;

  /** A few bytes can name a large entry again and again; this ends it. */
  private static final int MAX_EXPANDED = 1 << 20;

  private final HpackTable table;
  private final boolean missed;

  /**
   * Entries are numbered from the newest, so if blocks were {@code missed}, those added from now on
   * are right, and older ones read as unknown.
   */
  Hpack(Account account, boolean missed) {
    this.missed = missed;
    table = new HpackTable(account, missed ? ASSUMED_TABLE : USUAL_TABLE);
  }

  /** Adds a block's headers to {@code into}. Returns null, or what is wrong with it. */
  @Nullable String decode(byte[] block, Headers into) {
    ByteReader in = new ByteReader(Http2.NAME, block, 0, block.length);
    try {
      for (long expanded = 0; in.hasRemaining(); ) {
        expanded += field(in, into);
        if (expanded > MAX_EXPANDED) {
          return "they expand beyond " + (MAX_EXPANDED >> 20) + " MiB";
        }
      }
      return null;
    } catch (Malformed e) {
      return e.getMessage();
    }
  }

  /** Reads one representation (section 6), and returns the size of its header. */
  private int field(ByteReader in, Headers into) throws Malformed {
    int first = in.u8();
    if ((first & 0xe0) == 0x20) {
      int size = integer(in, first, 5);
      if (size > MAX_TABLE) {
        throw new Malformed(Http2.NAME, "the table is over " + (MAX_TABLE >> 20) + " MiB");
      }
      table.resize(size);
      return 0;
    }
    boolean whole = first >= 0x80;
    boolean enters = !whole && first >= 0x40;
    int index = integer(in, first, whole ? 7 : enters ? 6 : 4);
    String name = index == 0 && !whole ? literal(in) : entry(index, false);
    String value = whole ? entry(index, true) : literal(in);
    if (enters) {
      table.add(Utf8.encode(name), Utf8.encode(value));
    }
    into.add(name, value);
    return name.length() + value.length() + HpackTable.ENTRY_SIZE;
  }

  private String entry(int index, boolean value) throws Malformed {
    int age = index - HpackCodes.STATIC_ENTRIES - 1;
    if (index > 0 && age < 0) {
      return HpackCodes.entry(index, value);
    } else if (index > 0 && age < table.count()) {
      return table.entry(age, value);
    } else if (index > 0 && missed) {
      return UNKNOWN;
    }
    throw new Malformed(Http2.NAME, "there is no entry " + index + " in the table");
  }

  private static String literal(ByteReader in) throws Malformed {
    int at = in.position();
    int first = in.u8();
    int length = integer(in, first, 7);
    if (first < 0x80) {
      return in.string(length);
    }
    in.skip(length);
    return HpackCodes.huffman(in.data(), at, in.position());
  }

  private static int integer(ByteReader in, int first, int bits) throws Malformed {
    int full = (1 << bits) - 1;
    int value = first & full;
    boolean more = value == full;
    for (int shift = 0; more; shift += 7) {
      if (shift > 21) {
        throw new Malformed(Http2.NAME, "a number is too large");
      }
      int next = in.u8();
      value += (next & 0x7f) << shift;
      more = next >= 0x80;
    }
    return value;
  }

  void close() {
    table.close();
  }
}
