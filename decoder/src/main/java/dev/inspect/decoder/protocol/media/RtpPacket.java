package dev.inspect.decoder.protocol.media;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Phrase;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.Schema;

/**
 * A view of a packet whose header is whole.
 *
 * <pre>
 * | version, P, X, CC 1 | M, type 1 | seq 2 | timestamp 4 | ssrc 4 | csrcs | extension | payload |
 * </pre>
 */
final class RtpPacket {
  static final Schema FIELDS = new Schema();
  static final Field SSRC = FIELDS.add(Field.number("ssrc", "The source's id."));
  private static final Field SEQ = FIELDS.add(Field.number("seq", "The sequence number."));
  private static final Field TIMESTAMP =
      FIELDS.add(Field.number("rtp_timestamp", "The sampling time, by the medium's clock."));
  private static final Field TYPE = FIELDS.add(Field.number("payload_type", "The payload's type."));
  static final Field CODEC =
      FIELDS.add(
          Field.text(
              "codec", "Its encoding and clock rate, such as `PCMU/8000`, from SDP or its type."));
  private static final Field MARKER =
      FIELDS.add(Field.flag("marker", "It starts a spurt of talk, or ends a frame."));
  static final Field RECEIVED =
      FIELDS.add(
          Field.number(
              "packet_count", "In `statistics`: how many packets of the source were captured."));
  static final Field LOST =
      FIELDS.add(
          Field.number(
              "lost", "How many fewer came so far than were expected. Duplicates lower it."));
  static final Field REORDERED =
      FIELDS.add(Field.number("reordered", "In `statistics`: how many came after a later one."));
  static final Field DUPLICATES =
      FIELDS.add(Field.number("duplicates", "In `statistics`: how many came again."));
  static final Field JITTER =
      FIELDS.add(
          Field.duration("jitter", "The interarrival jitter so far, if the clock rate is known."));
  static final Field MAX_JITTER =
      FIELDS.add(Field.duration("max_jitter", "In `statistics`: its highest value."));

  private static final int FIXED = 12;

  private final byte[] data;
  private final int at;
  private final int end;

  RtpPacket(byte[] data, int at, int end) {
    this.data = data;
    this.at = at;
    this.end = end;
  }

  /** Returns 0 if this is not RTP. Types 64 to 95 are left to RTCP (RFC 5761). */
  static int headerLength(byte[] data, int at, int end) {
    if (end - at < FIXED || (data[at] & 0xc0) != 0x80 || (data[at + 1] & 0x60) == 0x40) {
      return 0;
    }
    int length = FIXED + 4 * (data[at] & 15);
    if ((data[at] & 0x10) != 0) {
      length += 4 + (length + 4 <= end - at ? 4 * Wire.u16(data, at + length + 2) : 0);
    }
    return length <= end - at ? length : 0;
  }

  static Phrase name(long ssrc, Phrase out) {
    return out.words("ssrc ").hex((int) ssrc, 8);
  }

  int type() {
    return data[at + 1] & 0x7f;
  }

  int seq() {
    return Wire.u16(data, at + 2);
  }

  int timestamp() {
    return Wire.i32(data, at + 4);
  }

  long ssrc() {
    return Wire.u32(data, at + 8);
  }

  private boolean marker() {
    return data[at + 1] < 0;
  }

  Phrase summary(String codec) {
    Phrase out = new Phrase();
    if (codec.isEmpty()) {
      out.words("type ").number(type());
    } else {
      out.words(codec);
    }
    name(ssrc(), out.words(", ")).words(", seq ").number(seq());
    return marker() ? out.words(", marker") : out;
  }

  /** Padding stays in the payload, as SRTP encrypts its length. */
  Message message(String codec) {
    return new Message(Rtp.NAME, "packet", summary(codec).toString())
        .with(SSRC, ssrc())
        .with(SEQ, seq())
        .with(TIMESTAMP, Wire.u32(data, at + 4))
        .with(TYPE, type())
        .with(CODEC, codec)
        .flag(MARKER, marker())
        .payload(Payload.of(data, at + headerLength(data, at, end), end))
        .shown(Message.Shown.ON_REQUEST);
  }
}
