package dev.inspect.decoder.protocol.dns;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.message.parse.ByteReader;
import dev.inspect.decoder.message.parse.Malformed;
import java.util.Arrays;

/**
 * Walks a message's entries in place, so that what comes before a bad one or a cut tail is kept.
 *
 * <pre>
 * header: | id 2 | flags 2 | questions 2 | answers 2 | authorities 2 | additionals 2 |
 * entry:  | name | type 2 | class 2 |, and but for a question | TTL 4 | length 2 | data |
 * </pre>
 */
final class DnsReader {
  static final int HEADER = 12;
  static final int COUNTS = 4;

  static final int QUESTION = 0;
  static final int ANSWER = 1;
  static final int SECTIONS = 4;

  static final int RESPONSE = 0x8000;
  static final int TRUNCATED = 0x0200;
  static final int RECURSION_DESIRED = 0x0100;

  private static final int FLAGS = 2;
  private static final int MAX_LABEL = 63;
  private static final int MAX_NAME = 255;
  private static final int POINTER = 0xc0;

  private final byte[] data;
  private final int at;
  private final int end;
  private final ByteReader in;

  // The present entry.
  private int section;
  private int read;
  private byte[] owner = {0};
  private int type;
  private int dclass;
  private long ttl;

  DnsReader(byte[] data, int at, int end) throws Malformed {
    if (end - at < HEADER) {
      throw new Malformed(Dns.NAME, "too short for a DNS message");
    }
    this.data = data;
    this.at = at;
    this.end = end;
    in = new ByteReader(Dns.NAME, data, at + HEADER, end);
  }

  int id() {
    return Wire.u16(data, at);
  }

  boolean has(int flag) {
    return (Wire.u16(data, at + FLAGS) & flag) != 0;
  }

  int opcode() {
    return data[at + FLAGS] >> 3 & 15;
  }

  int rcode() {
    return data[at + FLAGS + 1] & 15;
  }

  int count(int ofSection) {
    return Wire.u16(data, at + COUNTS + 2 * ofSection);
  }

  /** Reads the next entry as far as its class, or returns false after the last. */
  boolean next() throws Malformed {
    for (; section < SECTIONS && read == count(section); section++) {
      read = 0;
    }
    if (section == SECTIONS) {
      return false;
    }
    read++;
    owner = name(in);
    type = in.u16();
    dclass = in.u16();
    return true;
  }

  /** Reads the rest of an entry that is not a question, and returns its data. */
  ByteReader readData() throws Malformed {
    ttl = in.u32();
    return in.slice(in.u16());
  }

  boolean atEnd() {
    return !in.hasRemaining();
  }

  int section() {
    return section;
  }

  /** The entry's name, as {@link #name} gives it. */
  byte[] owner() {
    return owner;
  }

  int type() {
    return type;
  }

  int dclass() {
    return dclass;
  }

  long ttl() {
    return ttl;
  }

  /** Reads a name, following its pointers: each label after its length, and then a zero. */
  byte[] name(ByteReader from) throws Malformed {
    byte[] name = new byte[MAX_NAME];
    int size = 0;
    ByteReader labels = from;
    for (int length = labels.u8(); length != 0; length = labels.u8()) {
      if (length >= POINTER) {
        int target = at + ((length - POINTER) << 8 | labels.u8());
        // Pointers lead backwards, so a loop has a label in it, and ends at the longest name.
        if (target >= labels.position() - 2) {
          throw new Malformed(Dns.NAME, "a name's pointer does not lead backwards");
        }
        labels = new ByteReader(Dns.NAME, data, target, end);
      } else if (length > MAX_LABEL || size + 1 + length >= MAX_NAME) {
        throw new Malformed(Dns.NAME, "a name or its label is too long");
      } else {
        System.arraycopy(data, labels.skip(length) - 1, name, size, 1 + length);
        size += 1 + length;
      }
    }
    return Arrays.copyOf(name, size + 1);
  }
}
