package dev.inspect.decoder.packet;

import dev.inspect.capture.Wire;

/** Where one layer's header lies in a packet. It is reused, as the packet is. */
final class Header {
  Layer layer = Ethernet.LAYER;
  byte[] data = new byte[0];
  int at;
  int length;

  int u8(int offset) {
    return Wire.u8(data, at + offset);
  }

  int u16(int offset) {
    return Wire.u16(data, at + offset);
  }

  long u32(int offset) {
    return Wire.u32(data, at + offset);
  }
}
