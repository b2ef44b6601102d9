package dev.inspect.decoder.protocol.media;

import dev.inspect.capture.Frame;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Phrase;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.text.Reals;
import dev.inspect.decoder.text.Units;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** Counts one source's packets as a receiver would: RFC 3550, appendices A.1, A.3 and A.8. */
final class RtpSource {
  private static final int MAX_DROPOUT = 3000;
  private static final int MAX_MISORDER = 100;

  private final Channel channel;
  private final long ssrc;

  /** The lowest and the highest sequence number since a restart, extended past 16 bits. */
  private long base;

  private long highest;

  /** Which of the 128 numbers up to the highest have come, by their last seven bits. */
  private final BitSet seen = new BitSet(128);

  /** After a jump, the number that would show that the sender has restarted. */
  private int restartsAt = -1;

  private long expectedBefore;
  private long received;
  private long reordered;
  private long duplicates;

  private int type = -1;
  private String codec = "";
  private long rate;
  private long lastArrival = Frame.NO_TIME;
  private int lastTimestamp;

  /** In nanoseconds, or negative until it is known. */
  private double jitter = -1;

  private double maxJitter;

  RtpSource(Channel channel, long ssrc) {
    this.channel = channel;
    this.ssrc = ssrc;
  }

  Message receive(RtpPacket packet) {
    MediaFormats formats =
        packet.type() != type && channel.expected() instanceof MediaFormats told
            ? told
            : MediaFormats.ANY;
    String own = packet.type() == type ? codec : formats.encoding(packet.type());
    String note = count(packet.seq());
    // The packets of a key press all bear the time at which it began.
    if (!own.regionMatches(true, 0, "telephone-event", 0, 15)) {
      use(packet.type(), own);
      time(packet.timestamp());
    }
    return measures(packet.message(own)).note(note);
  }

  private void use(int newType, String newCodec) {
    if (newType != type) {
      long newRate = Scan.number(newCodec.substring(newCodec.indexOf('/') + 1), 10);
      lastArrival = newRate == rate ? lastArrival : Frame.NO_TIME;
      type = newType;
      codec = newCodec;
      rate = newRate;
    }
  }

  /** Returns what is odd about a packet's place, if anything is. */
  private @Nullable String count(int seq) {
    int ahead = (int) ((seq - highest) & 0xffff);
    if (received == 0) {
      begin(seq);
      return null;
    } else if (ahead > 0 && ahead < MAX_DROPOUT) {
      for (int i = 1; i <= Math.min(ahead, 128); i++) {
        seen.clear((int) ((highest + i) & 127));
      }
      highest += ahead;
      seen.set(seq & 127);
      received++;
      return ahead == 1 ? null : (ahead - 1) + " missing before it";
    } else if (ahead == 0 || ahead > 0x10000 - MAX_MISORDER) {
      boolean again = seen.get(seq & 127);
      seen.set(seq & 127);
      base = Math.min(base, highest + (short) ahead);
      received++;
      duplicates += again ? 1 : 0;
      reordered += again ? 0 : 1;
      return again ? "duplicate" : "out of order";
    }
    lastArrival = Frame.NO_TIME;
    if (seq != restartsAt) {
      restartsAt = (seq + 1) & 0xffff;
      return "the sequence jumps";
    }
    // The packet that jumped counts too.
    expectedBefore = expected() + 1;
    received++;
    begin(seq);
    return null;
  }

  private void begin(int seq) {
    base = seq;
    highest = seq;
    restartsAt = -1;
    seen.clear();
    seen.set(seq & 127);
    received++;
  }

  private void time(int timestamp) {
    long now = channel.time();
    if (rate > 0 && lastArrival != Frame.NO_TIME && now != Frame.NO_TIME) {
      double change =
          Math.abs(
              (double) (now - lastArrival) - (timestamp - lastTimestamp) * 1e9 / (double) rate);
      jitter = Math.max(jitter, 0);
      jitter += (change - jitter) / 16;
      maxJitter = Math.max(maxJitter, jitter);
    }
    lastArrival = restartsAt < 0 ? now : Frame.NO_TIME;
    lastTimestamp = timestamp;
  }

  private long expected() {
    return expectedBefore + highest - base + 1;
  }

  private Message measures(Message message) {
    long nanos = Math.round(jitter);
    message.with(RtpPacket.LOST, expected() - received);
    return nanos < 0 ? message : message.with(out -> out.duration(RtpPacket.JITTER, nanos));
  }

  /** Emits the totals. */
  void report(@Nullable String note) {
    long lost = expected() - received;
    long highestJitter = Math.round(maxJitter);
    String words =
        RtpPacket.name(ssrc, new Phrase())
            + (codec.isEmpty() ? "" : " " + codec)
            + ": "
            + received
            + (received == 1 ? " packet, " : " packets, ")
            + lost
            + " lost"
            + (lost > 0
                ? " ("
                    + Reals.text(Math.round(1000.0 * (double) lost / (double) expected()) / 10.0)
                    + "%)"
                : "")
            + ", "
            + reordered
            + " reordered"
            + (duplicates == 0 ? "" : ", " + duplicates + " duplicated")
            + (jitter < 0
                ? ""
                : ", jitter "
                    + Units.duration(Math.round(jitter))
                    + " (at most "
                    + Units.duration(highestJitter)
                    + ")");
    Message message =
        new Message(Rtp.NAME, "statistics", words)
            .with(RtpPacket.SSRC, ssrc)
            .with(RtpPacket.CODEC, codec)
            .with(RtpPacket.RECEIVED, received)
            .with(RtpPacket.REORDERED, reordered)
            .with(RtpPacket.DUPLICATES, duplicates)
            .note(note);
    measures(message);
    channel.emit(
        jitter < 0
            ? message
            : message.with(out -> out.duration(RtpPacket.MAX_JITTER, highestJitter)));
  }
}
