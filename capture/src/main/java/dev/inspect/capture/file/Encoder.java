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

  /** Starts a file that is valid with no frame in it. */
  abstract void begin(Link expected);

  abstract void encode(Frame frame) throws CaptureException;

  final void reserve(int count) {
    if (out.remaining() < count + SLACK) {
      out = ByteBuffer.allocate(out.position() + count + SLACK).order(out.order()).put(out.flip());
    }
  }
}
