package dev.inspect.decoder.packet;

import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.record.Schema;
import dev.inspect.decoder.record.Synopsis;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * TCP (RFC 9293, section 3.1).
 *
 * <pre>
 *  0 | source port 2 | destination port 2 | sequence 4 | acknowledgment 4 |
 * 12 | header length 4 bits, 0 | flags | window 2 | checksum 2 | urgent pointer 2 | options
 * </pre>
 */
final class Tcp extends Layer {
  private static final Schema FIELDS = new Schema();
  static final List<String> FLAG_NAMES =
      List.of("FIN", "SYN", "RST", "PSH", "ACK", "URG", "ECE", "CWR");
  private static final Field FLAGS_FIELD =
      FIELDS.require(Field.choice("flags", "The flags that are set.", FLAG_NAMES).repeated());
  private static final Field SEQ_FIELD =
      FIELDS.require(Field.number("seq", "The sequence number, as sent."));
  private static final Field ACK_FIELD =
      FIELDS.require(Field.number("ack", "The acknowledgment number, as sent."));
  private static final Field WINDOW_FIELD =
      FIELDS.require(Field.number("window", "The window, not scaled."));
  private static final Field URGENT_FIELD =
      FIELDS.add(Field.number("urgent", "The urgent pointer, if URG is set."));
  private static final Field OPTIONS =
      FIELDS.add(Field.object("options", "The options.", TcpOptions.FIELDS));
  static final Field FIELD = Field.object("tcp", "The TCP header.", FIELDS);

  static final Tcp LAYER = new Tcp();
  static final int SEQ = 4;
  static final int ACK = 8;
  static final int FLAGS = 13;
  static final int WINDOW = 14;
  static final int CHECKSUM = 16;
  static final int HEADER = 20;
  private static final int SIZE = 12;
  private static final int URGENT = 18;
  private static final int URG = 0x20;

  private Tcp() {
    super("TCP", "tcp", FIELD);
  }

  @Override
  @Nullable Layer decode(Cursor in, Packet packet) {
    if (in.remaining() >= SEQ) {
      packet.endpoints().ports(in.data, in.at);
    }
    if (!in.has(HEADER)) {
      in.at = in.end;
      return null;
    }
    int size = (in.u8(SIZE) >> 4) * 4;
    if (size < HEADER || (size > in.remaining() + in.missing && !packet.isQuote())) {
      packet.note(Note.BAD_HEADER);
      return null;
    }
    Header header = in.take(this, Math.min(size, in.remaining()));
    packet.transport = header;
    packet.kind = Packet.Kind.TCP;
    if (header.length < size) {
      // The snapshot ended among the options, and those that it cut off are not payload.
      in.missing = Math.max(0, in.missing - (size - header.length));
      if (!packet.isQuote()) {
        packet.note(Note.CUT);
      }
    } else if (size > HEADER && TcpOptions.damaged(header)) {
      packet.note(Note.BAD_OPTION);
    }
    return null;
  }

  static int headerLength(Header header) {
    return (header.u8(SIZE) >> 4) * 4;
  }

  @Override
  void describe(Header header, FieldVisitor out) {
    int flags = header.u8(FLAGS);
    out.beginList(FLAGS_FIELD);
    for (int rest = flags; rest != 0; rest &= rest - 1) {
      out.word(Field.ITEM, FLAG_NAMES.get(Integer.numberOfTrailingZeros(rest)));
    }
    out.endList();
    out.number(SEQ_FIELD, header.u32(SEQ));
    out.number(ACK_FIELD, header.u32(ACK));
    out.number(WINDOW_FIELD, header.u16(WINDOW));
    if ((flags & URG) != 0) {
      out.number(URGENT_FIELD, header.u16(URGENT));
    }
    if (header.length > HEADER && out.wants(OPTIONS)) {
      out.beginObject(OPTIONS);
      TcpOptions.describe(header, out);
      out.endObject();
    }
  }

  @Override
  void summarize(Header header, Packet packet, Synopsis out) {
    if (header.u16(WINDOW) == 0
        && (header.u8(FLAGS) & (Packet.SYN | Packet.RST | Packet.FIN)) == 0) {
      out.severity(Synopsis.Severity.WARNING).words("[zero window] ");
    }
  }
}
