package dev.inspect.decoder.packet;

import dev.inspect.decoder.output.Fields;
import dev.inspect.decoder.output.Key;
import org.jspecify.annotations.Nullable;

/** An IEEE 802.1Q or 802.1ad tag: {@code | priority 3 bits, drop 1, id 12 | type 2 |}. */
final class Vlan extends Layer {
  static final Vlan LAYER = new Vlan();
  private static final Key PRIORITY = Key.of("priority");
  private static final int HEADER = 4;
  private static final int TYPE = 2;

  private Vlan() {
    super("VLAN", "vlan", null);
  }

  @Override
  @Nullable Layer decode(Cursor in, Packet packet) {
    if (!in.has(HEADER)) {
      return null;
    }
    Header header = in.take(this, HEADER);
    // Id 0 only carries a priority.
    if (id(header) != 0) {
      packet.narrowScope(id(header));
    }
    return Layers.forTypeOrLength(header.u16(TYPE), packet);
  }

  static int id(Header header) {
    return header.u16(0) & 0xfff;
  }

  @Override
  void describe(Header header, Fields out) {
    out.number(Keys.ID, id(header));
    out.number(PRIORITY, header.u8(0) >> 5);
    out.code(Key.TYPE, header.u16(TYPE), 4);
  }
}
