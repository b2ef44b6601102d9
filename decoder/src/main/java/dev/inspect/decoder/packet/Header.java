package dev.inspect.decoder.packet;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.record.Synopsis;

/** Where one layer's header lies in a packet. It is reused, as the packet is. */
public final class Header {
  Layer layer = Ethernet.LAYER;
  byte[] data = Wire.NO_BYTES;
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

  /** The id of a VLAN tag, or -1 for any other header. */
  public int vlan() {
    return layer == Vlan.LAYER ? Vlan.id(this) : -1;
  }

  /** Gives the gist of the header that ends a packet, each word followed by a space. */
  public void summarize(Packet packet, Synopsis out) {
    layer.summarize(this, packet, out);
  }
}
