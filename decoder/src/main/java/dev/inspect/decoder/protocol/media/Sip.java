package dev.inspect.decoder.protocol.media;

import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Budget;
import dev.inspect.decoder.message.parse.DatagramProtocol;
import dev.inspect.decoder.message.parse.DatagramSession;
import dev.inspect.decoder.message.parse.Expectations;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Origin;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Phrase;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.message.parse.Secrets;
import dev.inspect.decoder.message.parse.Session;
import dev.inspect.decoder.message.parse.StreamProtocol;
import dev.inspect.decoder.packet.Endpoints;
import dev.inspect.decoder.record.Schema;
import dev.inspect.decoder.record.Synopsis;
import java.util.List;

/** SIP (RFC 3261), in datagrams or on a stream. */
public final class Sip implements DatagramProtocol, StreamProtocol {
  static final String NAME = "sip";
  static final String VERSION = "SIP/2.0";
  static final int PORT = 5060;

  private static final List<String> METHODS =
      List.of(
          "ACK ",
          "BYE ",
          "CANCEL ",
          "INFO ",
          "INVITE ",
          "MESSAGE ",
          "NOTIFY ",
          "OPTIONS ",
          "PRACK ",
          "PUBLISH ",
          "REFER ",
          "REGISTER ",
          "SUBSCRIBE ",
          "UPDATE ");
  private static final List<String> SCHEMES = List.of("sip:", "sips:", "tel:", "urn:");
  private static final int MAX_FIRST_LINE = 2048;
  private static final ThreadLocal<Account> SCRATCH =
      new ThreadLocal<>() {
        @Override
        protected Account initialValue() {
          return new Account(Budget.forHeads());
        }
      };

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public Schema fields() {
    return SipMessage.FIELDS;
  }

  @Override
  public List<Integer> usualPorts() {
    return List.of(PORT);
  }

  @Override
  public List<String> exampleDatagrams() {
    String headers = "v: SIP/2.0/UDP a;rport;branch=z9hG4bK1\r\ni: 7\r\nCSeq: 1 INVITE\r\n";
    String sdp =
        "v=0\r\nc=IN IP4 127.0.0.1\r\nm=audio 9000 RTP/AVP 96\r\na=rtpmap:96 opus/48000/2\r\n";
    return List.of(
        "INVITE sip:bob@a.test SIP/2.0\r\n"
            + headers
            + "c: application/sdp\r\nl: "
            + sdp.length()
            + "\r\n\r\n"
            + sdp,
        "SIP/2.0 200 OK\r\n" + headers + "l: 0\r\n\r\n");
  }

  @Override
  public List<String> exampleStream() {
    return exampleDatagrams();
  }

  @Override
  public boolean mayStartWith(int first) {
    return "ABCIMNOPRSU".indexOf(first) >= 0;
  }

  /** Matches a status line, or a request line with a method and a scheme that are known. */
  static Match starts(byte[] data, int at, int end) {
    Match match = Match.prefix("SIP/2.0 ###", data, at, end);
    for (int i = 0; i < METHODS.size() && match == Match.NO; i++) {
      Match method = Match.prefix(METHODS.get(i), data, at, end);
      if (method != Match.YES) {
        match = method;
        continue;
      }
      for (String scheme : SCHEMES) {
        match = match.or(Match.prefix(scheme, data, at + METHODS.get(i).length(), end));
      }
      return match == Match.YES ? requestLine(data, at, end) : match;
    }
    return match;
  }

  /** Passes over the empty lines and NULs that keep a path open. */
  static int skipPadding(byte[] data, int start, int end) {
    int at = start;
    while (at < end && (data[at] == 0 || Scan.isSpace(data[at]))) {
      at++;
    }
    return at;
  }

  /** Matches any line that ends in the version. */
  static Match requestLine(byte[] data, int at, int end) {
    int feed = Scan.indexOf(data, at, Math.min(end, at + MAX_FIRST_LINE), '\n');
    if (feed < 0) {
      return end - at < MAX_FIRST_LINE ? Match.MAYBE : Match.NO;
    }
    int version = Scan.trimEnd(data, at, feed) - VERSION.length() - 1;
    return version > at ? Match.prefix(" " + VERSION, data, version, end) : Match.NO;
  }

  @Override
  public Match recognize(Origin from, byte[] data, int at, int end) {
    return mayStartWith(data[at]) ? starts(data, at, end) : Match.NO;
  }

  @Override
  public boolean probe(byte[] data, int at, int end) {
    return starts(data, at, end) == Match.YES;
  }

  @Override
  public boolean plausible(byte[] data, int start, int end) {
    int at = skipPadding(data, start, end);
    return Match.prefix("SIP/2.0 ###", data, at, end).or(requestLine(data, at, end)) == Match.YES;
  }

  @Override
  public Session open(Account account) {
    return new SipSession(account);
  }

  @Override
  public DatagramSession openDatagrams(Account account) {
    return onlyPlausible(new SipSession(account));
  }

  @Override
  public boolean summarize(byte[] data, int start, int end, Synopsis out) {
    if (!plausible(data, start, end)) {
      return false;
    }
    SipMessage message = read(data, start, end);
    return new Phrase().text(Secrets.sipUris(message.summary())).show("SIP", message.failed(), out);
  }

  @Override
  public void announce(Endpoints ends, byte[] data, int at, int end, Expectations expected) {
    if (Sdp.mayHaveMedia(data, at, end) && plausible(data, at, end)) {
      read(data, at, end).announce(expected);
    }
  }

  /** The packet view has no flow to charge. */
  private static SipMessage read(byte[] data, int at, int end) {
    return SipMessage.ofDatagram(SCRATCH.get(), Payload.of(data, at, end));
  }
}
