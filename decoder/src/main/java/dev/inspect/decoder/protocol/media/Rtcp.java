package dev.inspect.decoder.protocol.media;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.DatagramProtocol;
import dev.inspect.decoder.message.parse.DatagramSession;
import dev.inspect.decoder.message.parse.Phrase;
import dev.inspect.decoder.record.Schema;
import dev.inspect.decoder.record.Synopsis;
import java.util.List;

/** RTCP (RFC 3550) with its feedback (RFC 4585), and the clear header of SRTCP. */
public final class Rtcp implements DatagramProtocol {
  static final String NAME = "rtcp";
  static final int SENDER_REPORT = 200;
  static final int RECEIVER_REPORT = 201;
  static final int DESCRIPTION = 202;

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public Schema fields() {
    return RtcpPacket.FIELDS;
  }

  @Override
  public List<String> exampleDatagrams() {
    return List.of(
        "\201\311\0\7\0\0\0\11\0\0\0\7\100\0\0\2\0\0\0\10\0\0\0\5"
            + "\0".repeat(8)
            + "\201\312\0\2\0\0\0\11\1\1a\0");
  }

  @Override
  public boolean mayStartWith(int first) {
    return (first & 0xe0) == 0x80;
  }

  @Override
  public boolean mayHave(int offset, int value) {
    return offset != 1 || (value & 0xfe) == SENDER_REPORT;
  }

  static int length(byte[] data, int at) {
    return 4 + 4 * Wire.u16(data, at + 2);
  }

  /** Whether a packet starts here, and ends in time. */
  static boolean starts(byte[] data, int at, int end) {
    return end - at >= 4
        && (data[at] & 0xc0) == 0x80
        && (data[at + 1] & 0xe0) == 0xc0
        && length(data, at) <= end - at;
  }

  /** Returns where the packets that follow each other from here end. */
  static int endOfPackets(byte[] data, int start, int end) {
    int at = start;
    while (starts(data, at, end)) {
      at += length(data, at);
    }
    return at;
  }

  /** It takes a report and at least one more packet, which fill the datagram. */
  @Override
  public boolean probe(byte[] data, int at, int end) {
    return starts(data, at, end)
        && mayStartWith(data[at])
        && (data[at + 1] & 0xfe) == SENDER_REPORT
        && length(data, at) >= 8
        && length(data, at) < end - at
        && endOfPackets(data, at, end) == end;
  }

  @Override
  public boolean plausible(byte[] data, int at, int end) {
    return starts(data, at, end);
  }

  @Override
  public DatagramSession openDatagrams(Account account) {
    return new MediaSession(account, true);
  }

  @Override
  public boolean summarize(byte[] data, int at, int end, Synopsis out) {
    if (!starts(data, at, end)) {
      return false;
    }
    Phrase words = new Phrase();
    for (RtcpPacket packet : RtcpPacket.read(data, at, end)) {
      packet.summarize(words.length() == 0 ? words : words.words("; "));
    }
    return words.show("RTCP", false, out);
  }
}
