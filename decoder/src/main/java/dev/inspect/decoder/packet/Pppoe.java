package dev.inspect.decoder.packet;

import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.record.Schema;
import org.jspecify.annotations.Nullable;

/** PPPoE (RFC 2516): {@code | version, type 1 | code 1 | session 2 | length 2 |}. */
final class Pppoe extends Layer {
  private static final Schema FIELDS = new Schema();
  private static final Field CODE =
      FIELDS.add(Field.number("code", "The kind of discovery packet, or 0 in a session."));
  private static final Field SESSION_ID = FIELDS.add(Field.number("session", "The session's id."));
  static final Field FIELD = Field.object("pppoe", "The PPPoE header.", FIELDS);

  static final Pppoe DISCOVERY = new Pppoe();
  static final Pppoe SESSION = new Pppoe();
  private static final int HEADER = 6;

  private Pppoe() {
    super("PPPoE", "pppoe", FIELD);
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
  void describe(Header header, FieldVisitor out) {
    out.code(CODE, header.u8(1), 2);
    out.number(SESSION_ID, header.u16(2));
  }
}
