package dev.inspect.decoder.protocol.ntp;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.DatagramProtocol;
import dev.inspect.decoder.message.parse.DatagramSession;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.record.Schema;
import dev.inspect.decoder.record.Synopsis;
import java.util.Arrays;
import java.util.List;

/** NTP and SNTP (RFC 5905), with the headers of its control and private modes. */
public final class Ntp implements DatagramProtocol {
  static final String NAME = "ntp";

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public Schema fields() {
    return NtpPacket.FIELDS;
  }

  @Override
  public List<Integer> usualPorts() {
    return List.of(123);
  }

  @Override
  public List<String> exampleDatagrams() {
    String time = "\350\376\157\200\0\0\0\1";
    return List.of(
        "#" + "\0".repeat(39) + time, "$\2\6\354" + "\0".repeat(8) + "\12\0\0\1" + time.repeat(4));
  }

  @Override
  public boolean mayStartWith(int first) {
    return (NtpPacket.version(first) == 3 || NtpPacket.version(first) == 4)
        && ((first & 7) == NtpPacket.CLIENT || (first & 7) == NtpPacket.SERVER);
  }

  @Override
  public boolean mayHave(int offset, int value) {
    return offset != 1 || value <= 16;
  }

  @Override
  public boolean plausible(byte[] data, int at, int end) {
    int version = NtpPacket.version(data[at]);
    int mode = data[at] & 7;
    return version >= 1
        && version <= 4
        && mode != 0
        && (end - at) % 4 == 0
        && (mode < NtpPacket.CONTROL
            ? end - at >= NtpPacket.LENGTH && Wire.u8(data, at + 1) <= 16
            : end - at >= (mode == NtpPacket.CONTROL ? 12 : 8)
                && data[at + 4] >= 0
                && data[at + 4] < 2)
        && !Scan.isText(data, at, end);
  }

  /** It takes a client that says only the time, and a server that answered within the second. */
  @Override
  public boolean probe(byte[] data, int at, int end) {
    if (end - at != NtpPacket.LENGTH || !mayStartWith(data[at]) || !plausible(data, at, end)) {
      return false;
    }
    NtpPacket packet = new NtpPacket(data, at);
    long held = packet.transmitted() - packet.received();
    return packet.mode() == NtpPacket.CLIENT
        ? packet.stratum() == 0
            && packet.transmitted() >>> 56 != 0
            && Arrays.equals(data, at + 12, at + 40, new byte[28], 0, 28)
        : packet.stratum() > 0
            && data[at + 3] < 0
            && data[at + 3] >= -32
            && packet.received() >>> 56 != 0
            && held >>> 32 == 0
            && data[at + 4] == 0
            && data[at + 8] == 0;
  }

  @Override
  public DatagramSession openDatagrams(Account account) {
    return onlyPlausible(new NtpSession(account));
  }

  @Override
  public boolean summarize(byte[] data, int at, int end, Synopsis out) {
    if (!plausible(data, at, end)) {
      return false;
    }
    NtpPacket packet = new NtpPacket(data, at);
    return packet.summary().show("NTP", packet.failed(), out);
  }
}
