package dev.inspect.decoder.protocol.media;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.message.parse.ByteReader;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Phrase;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.record.Schema;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One of the packets of a compound.
 *
 * <pre>
 * | version, P, count 1 | type 1 | length 2 | ssrc 4 | the type's own |
 * </pre>
 */
final class RtcpPacket {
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

  private final byte[] data;
  private final int at;
  private final int end;
  private final String kind;
  private long ssrc = -1;
  private boolean encrypted;

  /** Where a sender's own figures are, or -1. */
  private int sender = -1;

  private int blocks;
  private int blocksEnd;
  private Field textField = REASON;
  private String text = "";
  private @Nullable Malformed fault;

  /** How many bytes follow the last packet. */
  private int trailing;

  private RtcpPacket(byte[] data, int at, int end) {
    this.data = data;
    this.at = at;
    this.end = end;
    int index = Wire.u8(data, at + 1) - Rtcp.SENDER_REPORT;
    kind = index >= 0 && index < KINDS.size() ? KINDS.get(index) : "other";
  }

  /** Reads a datagram of which {@link Rtcp#starts} holds. */
  static List<RtcpPacket> read(byte[] data, int start, int end) {
    int stop = Rtcp.endOfPackets(data, start, end);
    if (end - stop >= TRAILER && isEncrypted(data, stop, end)) {
      RtcpPacket whole = new RtcpPacket(data, start, end);
      whole.ssrc = Wire.u32(data, start + 4);
      whole.encrypted = true;
      return List.of(whole);
    }
    List<RtcpPacket> packets = new ArrayList<>();
    for (int at = start; at < stop; at += Rtcp.length(data, at)) {
      RtcpPacket packet = new RtcpPacket(data, at, at + Rtcp.length(data, at));
      try {
        packet.read(new ByteReader(Rtcp.NAME, data, at, packet.end));
      } catch (Malformed e) {
        packet.fault = e;
      }
      packet.trailing = packet.end == stop ? end - stop : 0;
      packets.add(packet);
    }
    return packets;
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

  private void read(ByteReader in) throws Malformed {
    int count = in.u8() & 31;
    int type = in.u8();
    in.skip(2);
    if (!in.hasRemaining()) {
      return;
    }
    ssrc = in.u32();
    switch (type) {
      case Rtcp.SENDER_REPORT, Rtcp.RECEIVER_REPORT -> {
        sender = type == Rtcp.SENDER_REPORT ? in.skip(20) : -1;
        blocks = in.skip((long) count * BLOCK_LENGTH);
        blocksEnd = in.position();
      }
      case Rtcp.DESCRIPTION -> {
        textField = CNAME;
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
        textField = FEEDBACK;
        text = feedback(type == PAYLOAD_FEEDBACK, count);
      }
      default -> {}
    }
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

  Phrase summarize(Phrase out) {
    if (fault != null) {
      return out.words(fault.toMessage().summary(true));
    }
    out.words(kind.replace('_', ' '));
    if (ssrc >= 0) {
      RtpPacket.name(ssrc, out.words(", "));
    }
    if (sender >= 0) {
      out.words(", ").number(Wire.u32(data, sender + 12)).words(" sent");
    }
    for (int block = blocks; block < blocksEnd; block += BLOCK_LENGTH) {
      RtpPacket.name(Wire.u32(data, block), out.words(", ").number(lost(block)).words(" lost of "));
    }
    return encrypted ? out.words(", encrypted") : text.isEmpty() ? out : out.words(": ").text(text);
  }

  Message message() {
    Message message =
        fault != null
            ? fault.toMessage()
            : new Message(Rtcp.NAME, kind, summarize(new Phrase()).toString()).with(this::describe);
    return message
        .note(trailing == 0 ? null : trailing + " more bytes follow")
        .payload(Payload.of(data, at, end))
        .shown(Message.Shown.NEVER);
  }

  private int lost(int block) {
    return Wire.i32(data, block + 4) << 8 >> 8;
  }

  private void describe(FieldVisitor out) {
    if (ssrc >= 0) {
      out.number(SSRC, ssrc);
    }
    if (encrypted) {
      out.flag(ENCRYPTED, true);
    }
    if (!text.isEmpty()) {
      out.text(textField, text);
    }
    if (sender >= 0) {
      out.number(PACKETS, Wire.u32(data, sender + 12));
      out.number(OCTETS, Wire.u32(data, sender + 16));
    }
    if (blocks < blocksEnd) {
      describeBlocks(out);
    }
  }

  private void describeBlocks(FieldVisitor out) {
    out.beginList(REPORTS);
    for (int block = blocks; block < blocksEnd; block += BLOCK_LENGTH) {
      out.beginObject(Field.ITEM);
      out.number(SOURCE, Wire.u32(data, block));
      out.real(FRACTION, Wire.u8(data, block + 4) / 256.0);
      out.number(LOST, lost(block));
      out.number(SEQ, Wire.u32(data, block + 8));
      out.number(JITTER, Wire.u32(data, block + 12));
      out.endObject();
    }
    out.endList();
  }
}
