package dev.inspect.decoder.protocol.http;

import static java.util.Objects.requireNonNull;

import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.ByteReader;
import dev.inspect.decoder.message.parse.Headers;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Parser;
import java.io.ByteArrayOutputStream;
import java.util.HashMap;
import java.util.Map;

/**
 * One direction's header compression in HTTP/3 (RFC 9204). Netty's decoder is private to its
 * endpoint, and answers on a live stream; its Huffman code is used here.
 */
final class Qpack {
  private static final int MAX_TABLE = 1 << 20;

  /** What an entry counts as beside its bytes, and what it costs us. */
  private static final int ENTRY_SIZE = 32;

  private static final int ENTRY_COST = 160;

  private record Entry(String name, String value) {
    /** Never more than the sender counts, as a character takes at least a byte. */
    int size() {
      return name.length() + value.length() + ENTRY_SIZE;
    }

    long cost() {
      return (long) ENTRY_COST + name.length() + value.length();
    }
  }

  private static final Entry UNKNOWN = new Entry(Hpack.UNKNOWN, Hpack.UNKNOWN);

  private final Account account;

  /** The entries by the order of their insertion, from {@link #dropped} on. */
  private final Map<Long, Entry> entries = new HashMap<>(2);

  private long inserted;
  private long dropped;
  private long size;
  private long capacity;

  /** How many entries the receiver's limit has room for, or 0 while that is not known. */
  private long maxEntries;

  /** Whether instructions were missed, so that later entries will never be known. */
  private boolean interrupted;

  Qpack(Account account, boolean missed) {
    this.account = account;
    interrupted = missed;
  }

  /** Takes the receiver's limit on the table's size. */
  void allow(long maxCapacity) {
    maxEntries = Math.min(maxCapacity, Integer.MAX_VALUE) / ENTRY_SIZE;
  }

  void interrupt() {
    interrupted = true;
  }

  /** Follows the whole instructions of the encoder's stream, and returns where they end. */
  int instructions(byte[] data, int start, int end) throws Malformed {
    ByteReader in = new ByteReader(Http3.NAME, data, start, end);
    int done = start;
    for (;
        in.hasRemaining() && isWhole(new ByteReader(Http3.NAME, data, done, end));
        done = in.position()) {
      int first = in.u8();
      if (first >= 0x80) {
        long index = integer(in, first, 6);
        insert(withValue((first & 0x40) != 0 ? fixed(index) : relative(index), in));
      } else if (first >= 0x40) {
        insert(withValue(named(in, first, 5), in));
      } else if (first >= 0x20) {
        // Past our bound, what the sender still counts on reads as unknown.
        capacity = Math.min(integer(in, first, 5), MAX_TABLE);
        evict();
      } else {
        insert(relative(integer(in, first, 5)));
      }
    }
    return done;
  }

  private static boolean isWhole(ByteReader in) throws Malformed {
    try {
      int first = in.u8();
      long number = integer(in, first, first >= 0x80 ? 6 : 5);
      in.skip(first >> 6 == 1 ? number : 0);
      in.skip(first >= 0x40 ? integer(in, in.u8(), 7) : 0);
      return true;
    } catch (Malformed e) {
      if (in.remaining() > Parser.MAX_UNREAD / 2) {
        throw new Malformed(Http3.NAME, "an entry of the header table is too large");
      }
      return false;
    }
  }

  private Entry relative(long index) {
    return entries.getOrDefault(inserted - 1 - index, UNKNOWN);
  }

  private void insert(Entry entry) {
    entries.put(inserted++, entry);
    size += entry.size();
    account.chargeState(entry.cost());
    evict();
  }

  private void evict() {
    while (size > capacity) {
      Entry oldest = requireNonNull(entries.remove(dropped++));
      size -= oldest.size();
      account.chargeState(-oldest.cost());
    }
  }

  /** Whether the entries that a block needs have come, or never will. */
  boolean canDecode(byte[] block) {
    try {
      return interrupted
          || required(new ByteReader(Http3.NAME, block, 0, block.length)) <= inserted;
    } catch (Malformed e) {
      return true;
    }
  }

  /** Reads how many entries a block needs, which is sent modulo twice what the table can hold. */
  private long required(ByteReader in) throws Malformed {
    long sent = integer(in, in.u8(), 8);
    if (sent == 0 || maxEntries == 0) {
      return Math.max(0, sent - 1);
    }
    long highest = inserted + maxEntries;
    return highest - Math.floorMod(highest - (sent - 1), 2 * maxEntries);
  }

  /** Adds a block's headers to {@code into}. */
  void decode(byte[] block, Headers into) throws Malformed {
    ByteReader in = new ByteReader(Http3.NAME, block, 0, block.length);
    long required = required(in);
    int sign = in.u8();
    long delta = integer(in, sign, 7);
    long base = sign >= 0x80 ? required - delta - 1 : required + delta;
    while (in.hasRemaining()) {
      int first = in.u8();
      Entry header;
      if (first >= 0x80) {
        long index = integer(in, first, 6);
        header = (first & 0x40) != 0 ? fixed(index) : absolute(base - 1 - index);
      } else if (first >= 0x40) {
        long index = integer(in, first, 4);
        header = withValue((first & 0x10) != 0 ? fixed(index) : absolute(base - 1 - index), in);
      } else if (first >= 0x20) {
        header = withValue(named(in, first, 3), in);
      } else if (first >= 0x10) {
        header = absolute(base + integer(in, first, 4));
      } else {
        header = withValue(absolute(base + integer(in, first, 3)), in);
      }
      into.add(header.name, header.value);
    }
  }

  /** After missed instructions the count may have wrapped, so that a known entry would be wrong. */
  private Entry absolute(long index) {
    return interrupted ? UNKNOWN : entries.getOrDefault(index, UNKNOWN);
  }

  private static Entry fixed(long index) throws Malformed {
    if (index >= QpackStaticTable.size()) {
      throw new Malformed(Http3.NAME, "the static table has no entry " + index);
    }
    return new Entry(QpackStaticTable.name((int) index), QpackStaticTable.value((int) index));
  }

  private static Entry named(ByteReader in, int first, int bits) throws Malformed {
    return new Entry(string(in, first, bits), "");
  }

  private static Entry withValue(Entry named, ByteReader in) throws Malformed {
    return new Entry(named.name, string(in, in.u8(), 7));
  }

  /**
   * Reads a string whose length starts in the low {@code bits} of a byte, under its Huffman flag.
   */
  private static String string(ByteReader in, int first, int bits) throws Malformed {
    long length = integer(in, first, bits);
    return (first & 1 << bits) == 0 || length == 0
        ? in.string(length)
        : huffman(in.data(), in.skip(length), in.position());
  }

  private static String huffman(byte[] data, int at, int end) throws Malformed {
    ByteArrayOutputStream literal = new ByteArrayOutputStream();
    literal.write(0x80 | Math.min(end - at, 0x7f));
    for (int rest = end - at - 0x7f; rest >= 0; rest = rest < 0x80 ? -1 : rest >> 7) {
      literal.write(rest < 0x80 ? rest : rest | 0x80);
    }
    literal.write(data, at, end - at);
    return HpackCodes.huffman(literal.toByteArray(), 0, literal.size());
  }

  /** Reads an integer that starts in the low {@code bits} of a byte (RFC 7541, section 5.1). */
  private static long integer(ByteReader in, int first, int bits) throws Malformed {
    int full = (1 << bits) - 1;
    long value = first & full;
    for (int shift = 0, next = value == full ? 0x80 : 0; next >= 0x80; shift += 7) {
      if (shift > 49) {
        throw new Malformed(Http3.NAME, "an integer is too large");
      }
      next = in.u8();
      value += (long) (next & 0x7f) << shift;
    }
    return value;
  }

  void close() {
    capacity = 0;
    evict();
  }
}
