package dev.inspect.decoder.packet;

import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.record.Schema;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/**
 * What macOS puts before a frame when it captures on several interfaces. It is little-endian.
 *
 * <pre>
 *  0 | length 4 | what follows 4 | link type 4 | interface 24 |
 * 36 | flags 4 | family 4 | header length 4 | trailer length 4 | pid 4 | command 17 | more
 * </pre>
 */
final class Pktap extends Layer {
  private static final Schema FIELDS = new Schema();
  private static final Field IFACE = FIELDS.add(Field.text("iface", "The interface."));
  private static final Field DIRECTION = FIELDS.add(Field.text("direction", "`in` or `out`."));
  static final Field FIELD = Field.object("pktap", "The header of macOS's packet tap.", FIELDS);

  static final Pktap LAYER = new Pktap();
  static final int NAME = 12;
  static final int NAME_SIZE = 24;

  private static final int NEXT = 4;
  private static final int LINK_TYPE = 8;
  private static final int FLAGS = 36;
  private static final int PID = 52;
  private static final int COMMAND = 56;
  private static final int COMMAND_SIZE = 17;
  private static final int HEADER = 108;
  private static final int PACKET = 1;
  private static final int IN = 1;
  private static final int OUT = 2;

  private Pktap() {
    super("PKTAP", "pktap", FIELD);
  }

  /** Link type 149 is for private use, so others than Apple may mean something else by it. */
  static boolean fits(Cursor in) {
    return in.remaining() >= LINK_TYPE
        && in.u32le(0) >= HEADER
        && in.u32le(0) <= in.remaining() + in.missing
        && in.u32le(NEXT) <= PACKET;
  }

  @Override
  @Nullable Layer decode(Cursor in, Packet packet) {
    if (!in.has(HEADER)) {
      return null;
    }
    if (!fits(in)) {
      packet.note(Note.BAD_HEADER);
      return null;
    }
    int length = (int) in.u32le(0);
    if (!in.has(length)) {
      return null;
    }
    boolean carries = in.u32le(NEXT) == PACKET;
    int linkType = (int) in.u32le(LINK_TYPE);
    int pid = (int) in.u32le(PID);
    Header header = in.take(this, length);
    int named = textLength(header, COMMAND, COMMAND_SIZE);
    if (pid > 0 && named > 0) {
      packet.owner(
          new String(header.data, header.at + COMMAND, named, StandardCharsets.UTF_8), pid);
    }
    return carries ? Layers.forLink(linkType, packet) : null;
  }

  static boolean outgoing(Header header) {
    return (header.u8(FLAGS) & OUT) != 0;
  }

  private static int textLength(Header header, int at, int room) {
    int length = 0;
    while (length < room && header.u8(at + length) != 0) {
      length++;
    }
    return length;
  }

  @Override
  void describe(Header header, FieldVisitor out) {
    out.text(IFACE, header.data, header.at + NAME, textLength(header, NAME, NAME_SIZE));
    if ((header.u8(FLAGS) & (IN | OUT)) != 0) {
      out.word(DIRECTION, outgoing(header) ? "out" : "in");
    }
  }
}
