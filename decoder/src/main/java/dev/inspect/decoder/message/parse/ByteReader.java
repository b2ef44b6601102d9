package dev.inspect.decoder.message.parse;

import dev.inspect.capture.Wire;

/** Reads big-endian values from a range of bytes, and never beyond it. */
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

  /** Returns a reader of the next bytes, and passes over them. */
  public ByteReader slice(long count) throws Malformed {
    return new ByteReader(protocol, data, skip(count), position);
  }

  /** Reads bytes as {@link Scan#string} does. */
  public String string(long count) throws Malformed {
    return Scan.string(data, skip(count), position);
  }
}
