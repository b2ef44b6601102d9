package dev.inspect.capture.file;

import dev.inspect.capture.CaptureException;
import dev.inspect.capture.Frame;
import dev.inspect.capture.Link;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Turns frames into the records of one file format, in a buffer that the writer empties. */
abstract class Encoder {
  /** Room for any header, and for a block that describes an interface. */
  private static final int SLACK = 4096;

  ByteBuffer out = ByteBuffer.allocate(1 << 17).order(ByteOrder.LITTLE_ENDIAN);

  /** How many comments the format had no place for. */
  long lostComments;

  /** Starts a file that is valid with no frame in it. */
  abstract void begin(Link expected);

  abstract void encode(Frame frame) throws CaptureException;

  /** Takes a comment on the capture as a whole. */
  abstract void comment(String comment);

  /** Takes lines of a TLS key log, if the format has a place for them. */
  void keyLog(byte[] lines) {}

  /** Writes whatever still waits. */
  void end() {}

  final void reserve(int count) {
    if (out.remaining() < count + SLACK) {
      int size = Math.max(out.position() + count + SLACK, out.capacity() * 3 / 2);
      out = ByteBuffer.allocate(size).order(out.order()).put(out.flip());
    }
  }
}
