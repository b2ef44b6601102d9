package dev.inspect.decoder.protocol.media;

import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.DatagramProtocol;
import dev.inspect.decoder.message.parse.DatagramSession;
import dev.inspect.decoder.record.Schema;
import dev.inspect.decoder.record.Synopsis;
import java.util.List;

/** RTP (RFC 3550), and the clear header of SRTP. */
public final class Rtp implements DatagramProtocol {
  static final String NAME = "rtp";

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public Schema fields() {
    return RtpPacket.FIELDS;
  }

  @Override
  public List<String> exampleDatagrams() {
    return List.of("\200\0\0\1\0\0\0\240\0\0\0\7sound", "\200\10\0\1\0\0\0\240\0\0\0\11sound");
  }

  @Override
  public boolean mayStartWith(int first) {
    return false;
  }

  @Override
  public boolean probe(byte[] data, int at, int end) {
    return false;
  }

  @Override
  public boolean plausible(byte[] data, int at, int end) {
    return RtpPacket.headerLength(data, at, end) > 0;
  }

  @Override
  public DatagramSession openDatagrams(Account account) {
    return new MediaSession(account, true);
  }

  @Override
  public boolean summarize(byte[] data, int at, int end, Synopsis out) {
    if (!plausible(data, at, end)) {
      return new Rtcp().summarize(data, at, end, out) || new Stun().summarize(data, at, end, out);
    }
    RtpPacket packet = new RtpPacket(data, at, end);
    return packet.summary(MediaFormats.assigned(packet.type())).show("RTP", false, out);
  }
}
