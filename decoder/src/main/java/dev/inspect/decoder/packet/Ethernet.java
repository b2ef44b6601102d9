package dev.inspect.decoder.packet;

import dev.inspect.decoder.output.Fields;
import dev.inspect.decoder.output.Key;
import org.jspecify.annotations.Nullable;

/** Ethernet II and IEEE 802.3: {@code | destination 6 | source 6 | type or length 2 |}. */
final class Ethernet extends Layer {
  static final Ethernet LAYER = new Ethernet();
  static final int DESTINATION = 0;
  static final int SOURCE = 6;
  static final int ADDRESS = 6;
  static final int HEADER = 14;
  private static final int TYPE = 12;

  private Ethernet() {
    super("Ethernet", "eth", Key.of("eth"));
  }

  @Override
  @Nullable Layer decode(Cursor in, Packet packet) {
    return in.has(HEADER) ? Layers.forTypeOrLength(in.take(this, HEADER).u16(TYPE), packet) : null;
  }

  @Override
  void describe(Header header, Fields out) {
    out.mac(Key.SRC, header.data, header.at + SOURCE, ADDRESS);
    out.mac(Key.DST, header.data, header.at + DESTINATION, ADDRESS);
    out.code(Key.TYPE, header.u16(TYPE), 4);
  }
}
