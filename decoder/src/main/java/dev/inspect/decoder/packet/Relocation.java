package dev.inspect.decoder.packet;

import dev.inspect.capture.Frame;

/**
 * Says where a packet's bytes are in its copy. Those of a reassembled datagram stay where they are,
 * as that array is never used again.
 */
record Relocation(Frame from, Frame to) {
  byte[] array(byte[] data) {
    return data == from.data() ? to.data() : data;
  }

  int shift(byte[] data) {
    return data == from.data() ? to.offset() - from.offset() : 0;
  }
}
