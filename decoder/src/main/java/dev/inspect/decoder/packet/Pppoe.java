package dev.inspect.decoder.packet;

import dev.inspect.decoder.output.Fields;
import dev.inspect.decoder.output.Key;
import org.jspecify.annotations.Nullable;

/** PPPoE (RFC 2516): {@code | version, type 1 | code 1 | session 2 | length 2 |}. */
final class Pppoe extends Layer {
  private static final Key PPPOE = Key.of("pppoe");
  static final Pppoe DISCOVERY = new Pppoe();
  static final Pppoe SESSION = new Pppoe();
  private static final Key SESSION_ID = Key.of("session");
  private static final int HEADER = 6;

  private Pppoe() {
    super("PPPoE", "pppoe", PPPOE);
  }

  @Override
  @Nullable Layer decode(Cursor in, Packet packet) {
    if (!in.has(HEADER)) {
      return null;
    }
    Header header = in.take(this, HEADER);
    if (this == SESSION && header.u8(1) == 0) {
      // IP has a length of its own, and after receive offload this one is stale.
      return Ppp.LAYER;
    }
    in.limit(header.u16(4));
    return null;
  }

  @Override
  void describe(Header header, Fields out) {
    out.code(Keys.CODE, header.u8(1), 2);
    out.number(SESSION_ID, header.u16(2));
  }
}
