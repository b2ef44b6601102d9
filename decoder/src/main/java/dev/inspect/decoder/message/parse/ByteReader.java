package dev.inspect.decoder.message.parse;

import dev.inspect.capture.Wire;

/** Reads values from a range of bytes, and never beyond it. They are big-endian unless named. */
public final class ByteReader {
  private final String protocol;
  private final byte[] data;
  private final int end;
  private int position;

  /** {@code protocol} is named in the error when the bytes run out. */
  public ByteReader(String protocol, byte[] data, int at, int end) {
    this.protocol = protocol;
    this.data = data;
    this.end = end;
    position = at;
  }

  public ByteReader(String protocol, Payload payload) {
    this(protocol, payload.data(), payload.at(), payload.end());
  }

  public byte[] data() {
    return data;
  }

  /** Where the next byte is in {@link #data}. */
  public int position() {
    return position;
  }

  public int remaining() {
    return end - position;
  }

  public boolean hasRemaining() {
    return position < end;
  }

  /** Passes over bytes, and returns where they start. */
  public int skip(long count) throws Malformed {
    if (count < 0 || count > remaining()) {
      throw new Malformed(protocol, "a field runs past the end of its message");
    }
    position += (int) count;
    return position - (int) count;
  }

  public int u8() throws Malformed {
    return Wire.u8(data, skip(1));
  }

  public int u16() throws Malformed {
    return Wire.u16(data, skip(2));
  }

  public long u32() throws Malformed {
    return Wire.u32(data, skip(4));
  }

  public long i64() throws Malformed {
    return Wire.i64(data, skip(8));
  }

  /** Reads a little-endian number of up to eight bytes, with no sign unless it has all eight. */
  public long little(int width) throws Malformed {
    return Scan.little(data, skip(width), width);
  }

  /** Reads seven bits a byte, the lowest first, while the top bit is set. */
  public long varint() throws Malformed {
    long value = 0;
    for (int shift = 0; shift < Long.SIZE; shift += 7) {
      int b = u8();
      value |= (long) (b & 0x7f) << shift;
      if (b < 0x80) {
        return value;
      }
    }
    throw new Malformed(protocol, "a number is too long");
  }

  /** Returns the next byte without reading it, or -1 at the end. */
  public int peek() {
    return hasRemaining() ? Wire.u8(data, position) : -1;
  }

  /** Reads a string up to a zero byte, which it passes over, or to the end. */
  public String terminated() {
    int start = position;
    int zero = Scan.indexOf(data, start, end, '\0');
    position = zero < 0 ? end : zero + 1;
    return Scan.string(data, start, zero < 0 ? end : zero);
  }

  /** Reads all that is left, as a string. */
  public String rest() {
    int start = position;
    position = end;
    return Scan.string(data, start, end);
  }

  /** Returns a reader of the next bytes, and passes over them. */
  public ByteReader slice(long count) throws Malformed {
    return new ByteReader(protocol, data, skip(count), position);
  }

  /** Reads bytes as {@link Scan#string} does. */
  public String string(long count) throws Malformed {
    return Scan.string(data, skip(count), position);
  }

  /** Reads an integer whose first two bits give its length (RFC 9000, section 16). */
  public long quicInteger() throws Malformed {
    int first = u8();
    long value = first & 0x3f;
    for (int i = 1; i < 1 << (first >> 6); i++) {
      value = value << 8 | u8();
    }
    return value;
  }
}
