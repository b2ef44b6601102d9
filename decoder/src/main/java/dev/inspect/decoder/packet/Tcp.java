package dev.inspect.decoder.packet;

import dev.inspect.decoder.output.Buffer;
import dev.inspect.decoder.output.Fields;
import dev.inspect.decoder.output.Key;
import dev.inspect.decoder.output.Style;
import dev.inspect.decoder.output.Text;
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

  private static final Key ACK_KEY = Key.of("ack");
  private static final Key WINDOW_KEY = Key.of("window");
  private static final Key URGENT_KEY = Key.of("urgent");
  private static final String[] FLAG_NAMES = {
    "FIN", "SYN", "RST", "PSH", "ACK", "URG", "ECE", "CWR"
  };

  private Tcp() {
    super("TCP", "tcp", Key.of("tcp"));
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
  void describe(Header header, Fields out) {
    int flags = header.u8(FLAGS);
    out.beginList(Keys.FLAGS);
    for (int rest = flags; rest != 0; rest &= rest - 1) {
      out.word(Key.ITEM, FLAG_NAMES[Integer.numberOfTrailingZeros(rest)]);
    }
    out.endList();
    out.number(Keys.SEQ, header.u32(SEQ));
    out.number(ACK_KEY, header.u32(ACK));
    out.number(WINDOW_KEY, header.u16(WINDOW));
    if ((flags & URG) != 0) {
      out.number(URGENT_KEY, header.u16(URGENT));
    }
    if (header.length > HEADER) {
      TcpOptions.describe(header, out);
    }
  }

  /** Writes flags as {@code SYN,ACK}. */
  static void flags(int flags, Buffer out) {
    for (int rest = flags; rest != 0; rest &= rest - 1) {
      if (rest != flags) {
        out.put(',');
      }
      out.ascii(FLAG_NAMES[Integer.numberOfTrailingZeros(rest)]);
    }
  }

  @Override
  void summarize(Header header, Packet packet, Text out) {
    if (header.u16(WINDOW) == 0
        && (header.u8(FLAGS) & (Packet.SYN | Packet.RST | Packet.FIN)) == 0) {
      out.style(Style.WARNING).ascii("[zero window] ");
    }
  }
}
