package dev.inspect.decoder.packet;

import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import org.jspecify.annotations.Nullable;

/** Cisco HDLC (RFC 1547, section 4.3.1): {@code | 0f, or 8f for multicast | 0 | type 2 |}. */
final class CiscoHdlc extends Layer {
  private static final Field TYPE_FIELD = Field.number("type", "The EtherType of what follows.");

  static final CiscoHdlc LAYER = new CiscoHdlc();
  private static final int HEADER = 4;
  private static final int TYPE = 2;

  private CiscoHdlc() {
    super("Cisco HDLC", "hdlc", null);
  }

  static boolean fits(Cursor in) {
    return (in.u16(0) & 0x7fff) == 0x0f00 && in.u16(TYPE) > 1500;
  }

  @Override
  @Nullable Layer decode(Cursor in, Packet packet) {
    return in.has(HEADER) ? Layers.forEtherType(in.take(this, HEADER).u16(TYPE), packet) : null;
  }

  @Override
  void describe(Header header, FieldVisitor out) {
    out.code(TYPE_FIELD, header.u16(TYPE), 4);
  }
}
