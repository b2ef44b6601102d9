package dev.inspect.decoder.packet;

import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.record.Schema;
import org.jspecify.annotations.Nullable;

/**
 * What a Wi-Fi radio says of a frame: {@code | version | 0 | length 2 | present 4... | values |}.
 * It is little-endian, and each value that is present is aligned from the header's start.
 */
final class Radiotap extends Layer {
  private static final Schema FIELDS = new Schema();
  private static final Field FREQUENCY =
      FIELDS.add(Field.number("frequency", "The channel's frequency in MHz."));
  private static final Field SIGNAL = FIELDS.add(Field.number("signal", "The signal in dBm."));
  static final Field FIELD = Field.object("radiotap", "What the Wi-Fi radio measured.", FIELDS);

  static final Radiotap LAYER = new Radiotap();

  private static final int HEADER = 8;
  private static final int PRESENT = 4;

  /** Of the first values, by their bits: timer, flags, rate, channel, hopping and signal. */
  private static final int[] SIZES = {8, 1, 1, 4, 2, 1};

  private static final int[] ALIGNMENTS = {8, 1, 1, 2, 2, 1};
  private static final int FLAGS_BIT = 1;
  private static final int CHANNEL_BIT = 3;
  private static final int SIGNAL_BIT = 5;

  private static final int HAS_FCS = 0x10;
  private static final int PADDED = 0x20;
  private static final int FAILED_FCS = 0x40;
  private static final int FCS = 4;

  private Radiotap() {
    super("Radiotap", "radiotap", FIELD);
  }

  @Override
  @Nullable Layer decode(Cursor in, Packet packet) {
    if (!in.has(HEADER)) {
      return null;
    }
    int length = (int) (in.u32le(0) >> 16);
    if (in.u8(0) != 0 || length < HEADER) {
      packet.note(Note.BAD_HEADER);
      return null;
    }
    if (!in.has(length)) {
      return null;
    }
    Header header = in.take(this, length);
    int at = find(header, FLAGS_BIT);
    int flags = at < 0 ? 0 : header.u8(at);
    if ((flags & HAS_FCS) != 0) {
      in.limit(Math.max(0, in.remaining() + in.missing - FCS));
    }
    if ((flags & FAILED_FCS) != 0) {
      // Its receiver discards it too, and its bytes would spoil a stream.
      packet.note(Note.BAD_FCS);
      return Layers.named(Wlan.LAYER.proto, packet);
    }
    return (flags & PADDED) != 0 ? Wlan.PADDED : Wlan.LAYER;
  }

  /** Where the value for one of the first bits is, or -1. */
  private static int find(Header header, int wanted) {
    int present = header.u8(PRESENT);
    int at = HEADER;
    // The top bit of each word of bits says that another follows.
    while (at <= header.length && header.u8(at - 1) >= 0x80) {
      at += Integer.BYTES;
    }
    for (int bit = 0; bit <= wanted; bit++) {
      if (((present >> bit) & 1) != 0) {
        at = (at + ALIGNMENTS[bit] - 1) & -ALIGNMENTS[bit];
        if (bit == wanted) {
          return at + SIZES[bit] <= header.length ? at : -1;
        }
        at += SIZES[bit];
      }
    }
    return -1;
  }

  @Override
  void describe(Header header, FieldVisitor out) {
    int channel = find(header, CHANNEL_BIT);
    if (channel >= 0) {
      out.number(FREQUENCY, (header.u8(channel + 1) << 8) | header.u8(channel));
    }
    int signal = find(header, SIGNAL_BIT);
    if (signal >= 0) {
      out.number(SIGNAL, (byte) header.u8(signal));
    }
  }
}
