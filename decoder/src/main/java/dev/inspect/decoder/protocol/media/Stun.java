package dev.inspect.decoder.protocol.media;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.DatagramProtocol;
import dev.inspect.decoder.message.parse.DatagramSession;
import dev.inspect.decoder.message.parse.Expectations;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Origin;
import dev.inspect.decoder.message.parse.Session;
import dev.inspect.decoder.message.parse.StreamProtocol;
import dev.inspect.decoder.packet.Endpoints;
import dev.inspect.decoder.record.Schema;
import dev.inspect.decoder.record.Synopsis;
import java.util.List;

/** STUN (RFC 8489) and TURN (RFC 8656). On their own port, also the STUN of RFC 3489. */
public final class Stun implements DatagramProtocol, StreamProtocol {
  static final String NAME = "stun";
  static final int HEADER = 20;
  static final int COOKIE = 0x2112a442;

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public List<String> aliases() {
    return List.of("turn");
  }

  @Override
  public Schema fields() {
    return StunMessage.FIELDS;
  }

  @Override
  public List<Integer> usualPorts() {
    return List.of(3478);
  }

  @Override
  public List<String> exampleDatagrams() {
    String id = "\41\22\244Btransaction1";
    return List.of("\0\1\0\0" + id, "\1\1\0\14" + id + "\0\40\0\10\0\1\275\122\53\22\244\103");
  }

  @Override
  public List<String> exampleStream() {
    return exampleDatagrams();
  }

  /** The methods in use all fit the second byte. */
  @Override
  public boolean mayStartWith(int first) {
    return first <= 1;
  }

  @Override
  public boolean mayHave(int offset, int value) {
    return offset != 4 || value == COOKIE >> 24;
  }

  /** The capture may lack its end. */
  static boolean isMessage(byte[] data, int at, int end) {
    return end - at >= HEADER
        && Wire.i32(data, at + 4) == COOKIE
        && (data[at] & 0xc0) == 0
        && HEADER + Wire.u16(data, at + 2) >= end - at;
  }

  static boolean isClassic(byte[] data, int at, int end) {
    return end - at >= HEADER
        && (Wire.u16(data, at) & ~0x110) == 1
        && HEADER + Wire.u16(data, at + 2) == end - at;
  }

  /** A channel's number, a length, and the data, perhaps padded to four bytes. */
  static boolean isChannelData(byte[] data, int at, int end) {
    if (end - at < 4 || (data[at] & 0xc0) != 0x40) {
      return false;
    }
    int length = 4 + Wire.u16(data, at + 2);
    return end - at == length || end - at == padded(length);
  }

  static int padded(int length) {
    return (length + 3) & ~3;
  }

  @Override
  public boolean probe(byte[] data, int at, int end) {
    return isMessage(data, at, end) && mayStartWith(data[at]);
  }

  @Override
  public boolean plausible(byte[] data, int at, int end) {
    return isMessage(data, at, end) || isClassic(data, at, end) || isChannelData(data, at, end);
  }

  @Override
  public DatagramSession openDatagrams(Account account) {
    return new MediaSession(account, false);
  }

  @Override
  public boolean summarize(byte[] data, int at, int end, Synopsis out) {
    if (!plausible(data, at, end)) {
      return false;
    }
    StunMessage message = new StunMessage(data, at, end);
    return message.summary().show("STUN", message.messageClass == StunMessage.FAILURE, out);
  }

  @Override
  public void announce(Endpoints ends, byte[] data, int at, int end, Expectations expected) {
    if (isMessage(data, at, end)
        && StunMessage.classOf(data, at) == StunMessage.REQUEST
        && expected.at(ends.data(), ends.source(), ends.addressLength(), ends.sourcePort()) == null
        && new StunMessage(data, at, end).isIceCheck()) {
      expected.expect(
          ends.data(), ends.source(), ends.addressLength(), ends.sourcePort(), MediaFormats.ANY);
    }
  }

  @Override
  public Match recognize(Origin from, byte[] data, int at, int end) {
    return starts(data, at, end);
  }

  static Match starts(byte[] data, int at, int end) {
    return (data[at] & 0xfe) == 0 ? Match.prefix("????\41\22\244B", data, at, end) : Match.NO;
  }

  @Override
  public Session open(Account account) {
    return new StunSession(account);
  }
}
