package dev.inspect.decoder.packet;

import dev.inspect.capture.Wire;

/** The bytes of a packet that are still to be decoded. */
final class Cursor {
  private final Packet packet;

  byte[] data = Wire.NO_BYTES;
  int at;
  int end;

  /** How many more bytes followed {@link #end} on the wire. */
  int missing;

  Cursor(Packet packet) {
    this.packet = packet;
  }

  void reset(byte[] data, int at, int length, long missing) {
    this.data = data;
    this.at = at;
    end = at + length;
    this.missing = (int) Math.max(0, Math.min(missing, Integer.MAX_VALUE - length));
  }

  int remaining() {
    return end - at;
  }

  int u8(int offset) {
    return Wire.u8(data, at + offset);
  }

  int u16(int offset) {
    return Wire.u16(data, at + offset);
  }

  long u32(int offset) {
    return Wire.u32(data, at + offset);
  }

  long u32le(int offset) {
    return Integer.toUnsignedLong(Integer.reverseBytes((int) u32(offset)));
  }

  /** Whether {@code count} bytes are there. If not, the packet gets a note that says why. */
  boolean has(int count) {
    if (remaining() >= count) {
      return true;
    }
    if (remaining() + missing < count && !packet.isQuote()) {
      packet.note(Note.SHORT_HEADER);
    }
    return false;
  }

  /** Ends the bytes where a length field says: padding goes, and a shortfall is counted. */
  void limit(long length) {
    if (length <= remaining()) {
      end = at + (int) length;
      missing = 0;
      return;
    }
    if (length > remaining() + missing && !packet.isQuote()) {
      packet.note(Note.BAD_LENGTH);
    }
    reset(data, at, remaining(), length - remaining());
  }

  /** Records a header of {@code length} bytes and moves past it. */
  Header take(Layer layer, int length) {
    Header header = packet.headers.add(layer, data, at, length);
    at += length;
    return header;
  }
}
