package dev.inspect.decoder.protocol.media;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.message.parse.ByteReader;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.record.Schema;
import java.util.ArrayList;
import java.util.List;

/**
 * The packets of a compound, each of them a message.
 *
 * <pre>
 * | version, P, count 1 | type 1 | length 2 | ssrc 4 | the type's own |
 * </pre>
 */
final class RtcpReports {
  static final Schema FIELDS = new Schema();
  private static final Field SSRC = FIELDS.add(Field.number("ssrc", "The sender's id."));
  private static final Field PACKETS =
      FIELDS.add(Field.number("packet_count", "How many RTP packets it has sent."));
  private static final Field OCTETS =
      FIELDS.add(Field.number("octet_count", "How many bytes of payload they held."));
  private static final Field CNAME = FIELDS.add(Field.text("cname", "Its lasting name."));
  private static final Field REASON = FIELDS.add(Field.text("reason", "Why it leaves."));
  private static final Field FEEDBACK =
      FIELDS.add(Field.text("feedback", "What it asks for, such as `NACK` or `PLI`."));
  private static final Field ENCRYPTED =
      FIELDS.add(Field.flag("encrypted", "SRTCP hides all that follows the `ssrc`."));

  private static final Schema BLOCK = new Schema();
  private static final Field SOURCE =
      BLOCK.require(Field.number("ssrc", "The source that is reported on."));
  private static final Field FRACTION =
      BLOCK.require(
          Field.real("fraction_lost", "The share lost since the last report, from 0 to 1."));
  private static final Field LOST =
      BLOCK.require(Field.number("lost", "How many packets were lost in all."));
  private static final Field SEQ =
      BLOCK.require(
          Field.number("seq", "The highest sequence number that came, extended to 32 bits."));
  private static final Field JITTER =
      BLOCK.require(Field.number("jitter_ticks", "The jitter, by the medium's clock."));
  private static final Field REPORTS =
      FIELDS.add(Field.object("reports", "What it has received of each source.", BLOCK).repeated());

  private static final int BYE = 203;
  private static final int TRANSPORT_FEEDBACK = 205;
  private static final int PAYLOAD_FEEDBACK = 206;
  private static final int BLOCK_LENGTH = 24;

  /** SRTCP ends in an index and a tag, of at least this length. */
  private static final int TRAILER = 8;

  /** By type, from 200. */
  private static final List<String> KINDS =
      List.of(
          "sender_report",
          "receiver_report",
          "description",
          "bye",
          "app",
          "feedback",
          "feedback",
          "extended_report");

  private RtcpReports() {}

  /** Reads a datagram of which {@link Rtcp#starts} holds. */
  static List<Message> read(byte[] data, int start, int end) {
    int stop = Rtcp.endOfPackets(data, start, end);
    if (end - stop >= TRAILER && isEncrypted(data, stop, end)) {
      String words =
          kind(data, start).replace('_', ' ')
              + ", "
              + RtpPacket.name(Wire.u32(data, start + 4))
              + ", encrypted";
      return List.of(
          new Message(Rtcp.NAME, kind(data, start), words)
              .with(SSRC, Wire.u32(data, start + 4))
              .flag(ENCRYPTED, true)
              .payload(Payload.of(data, start, end))
              .shown(Message.Shown.NEVER));
    }
    List<Message> messages = new ArrayList<>();
    for (int at = start; at < stop; at += Rtcp.length(data, at)) {
      Payload packet = Payload.of(data, at, at + Rtcp.length(data, at));
      Message message;
      try {
        message = packet(kind(data, at), new ByteReader(Rtcp.NAME, packet));
      } catch (Malformed e) {
        message = e.toMessage();
      }
      message.note(packet.end() == stop && stop < end ? (end - stop) + " more bytes follow" : null);
      messages.add(message.payload(packet).shown(Message.Shown.NEVER));
    }
    return messages;
  }

  /**
   * Looks for the index's E flag: last with AES-GCM, and else before a tag of 4, 10 or 16 bytes.
   */
  private static boolean isEncrypted(byte[] data, int stop, int end) {
    for (int tag : new int[] {0, 4, 10, 16}) {
      if (end - tag - 4 >= stop && data[end - tag - 4] < 0) {
        return true;
      }
    }
    return false;
  }

  private static String kind(byte[] data, int at) {
    int index = Wire.u8(data, at + 1) - Rtcp.SENDER_REPORT;
    return index >= 0 && index < KINDS.size() ? KINDS.get(index) : "other";
  }

  private static Message packet(String kind, ByteReader in) throws Malformed {
    int count = in.u8() & 31;
    int type = in.u8();
    in.skip(2);
    if (!in.hasRemaining()) {
      return new Message(Rtcp.NAME, kind, kind.replace('_', ' '));
    }
    long ssrc = in.u32();
    String words = kind.replace('_', ' ') + ", " + RtpPacket.name(ssrc);
    Field field = REASON;
    String text = "";
    switch (type) {
      case Rtcp.SENDER_REPORT, Rtcp.RECEIVER_REPORT -> {
        return report(new StringBuilder(words), kind, ssrc, count, in);
      }
      case Rtcp.DESCRIPTION -> {
        field = CNAME;
        while (in.peek() > 1) {
          in.skip(1);
          in.skip(in.u8());
        }
        text = in.peek() == 1 ? in.string(in.u16() & 0xff) : "";
      }
      case BYE -> {
        in.skip(4L * Math.max(0, count - 1));
        text = in.hasRemaining() ? in.string(in.u8()) : "";
      }
      case TRANSPORT_FEEDBACK, PAYLOAD_FEEDBACK -> {
        field = FEEDBACK;
        text = feedback(type == PAYLOAD_FEEDBACK, count);
      }
      default -> {}
    }
    return new Message(Rtcp.NAME, kind, text.isEmpty() ? words : words + ": " + text)
        .with(SSRC, ssrc)
        .with(field, text);
  }

  private static String feedback(boolean ofPayload, int format) {
    return switch (format) {
      case 1 -> ofPayload ? "PLI" : "NACK";
      case 3 -> ofPayload ? "RPSI" : "TMMBR";
      case 4 -> ofPayload ? "FIR" : "TMMBN";
      case 15 -> ofPayload ? "application" : "transport-cc";
      default -> "format " + format;
    };
  }

  private static Message report(
      StringBuilder words, String kind, long ssrc, int count, ByteReader in) throws Malformed {
    byte[] data = in.data();
    int sender = kind.equals("sender_report") ? in.skip(20) : -1;
    int blocks = in.skip((long) count * BLOCK_LENGTH);
    int end = in.position();
    if (sender >= 0) {
      words.append(", ").append(Wire.u32(data, sender + 12)).append(" sent");
    }
    for (int at = blocks; at < end; at += BLOCK_LENGTH) {
      words
          .append(", ")
          .append(lost(data, at))
          .append(" lost of ")
          .append(RtpPacket.name(Wire.u32(data, at)));
    }
    Message message = new Message(Rtcp.NAME, kind, words.toString()).with(SSRC, ssrc);
    if (sender >= 0) {
      message.with(PACKETS, Wire.u32(data, sender + 12)).with(OCTETS, Wire.u32(data, sender + 16));
    }
    return count == 0 ? message : message.with(out -> describe(data, blocks, end, out));
  }

  private static int lost(byte[] data, int block) {
    return Wire.i32(data, block + 4) << 8 >> 8;
  }

  private static void describe(byte[] data, int start, int end, FieldVisitor out) {
    out.beginList(REPORTS);
    for (int at = start; at < end; at += BLOCK_LENGTH) {
      out.beginObject(Field.ITEM);
      out.number(SOURCE, Wire.u32(data, at));
      out.real(FRACTION, Wire.u8(data, at + 4) / 256.0);
      out.number(LOST, lost(data, at));
      out.number(SEQ, Wire.u32(data, at + 8));
      out.number(JITTER, Wire.u32(data, at + 12));
      out.endObject();
    }
    out.endList();
  }
}
