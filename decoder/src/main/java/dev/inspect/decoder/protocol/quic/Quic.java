package dev.inspect.decoder.protocol.quic;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.DatagramProtocol;
import dev.inspect.decoder.message.parse.DatagramSession;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.Schema;
import dev.inspect.decoder.record.Synopsis;
import java.util.List;

/** QUIC, with the TLS handshake and the HTTP/3 inside it. */
public final class Quic implements DatagramProtocol {
  static final String NAME = "quic";

  private static final Schema FIELDS = new Schema();
  static final Field CODE = FIELDS.add(Field.number("code", "The error code of a `close`."));
  static final Field REASON =
      FIELDS.add(
          Field.text("reason", "The words of a `close`; or why it is `undecrypted`, as in TLS."));
  static final Field VERSIONS =
      FIELDS.add(Field.text("versions", "Those that a `version_negotiation` offers.").repeated());

  /** A client pads every datagram with an Initial to this. */
  static final int MIN_INITIAL = 1200;

  private static final int MIN_PACKET = 1 + LongHeader.MIN_PROTECTED;

  /** How many coalesced packets the packet view names. */
  private static final int MAX_NAMED = 4;

  private final boolean readsHttp;

  public Quic() {
    this(true);
  }

  /** Unless it {@code readsHttp}, HTTP/3's streams are given as any others are. */
  public Quic(boolean readsHttp) {
    this.readsHttp = readsHttp;
  }

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public List<String> aliases() {
    return List.of("http3", "h3");
  }

  @Override
  public List<String> recordNames() {
    return List.of(NAME, "http3");
  }

  @Override
  public Schema fields() {
    return FIELDS;
  }

  /** Port 443 also carries DTLS and VPNs. */
  @Override
  public List<Integer> ports() {
    return List.of();
  }

  @Override
  public boolean mayStartWith(int first) {
    return first >= 0x80;
  }

  /** It takes a long header of a known version, whose lengths agree with the datagram's. */
  @Override
  public boolean probe(byte[] data, int at, int end) {
    if (data[at] >= 0 || end - at < 11) {
      return false;
    }
    int number = Wire.i32(data, at + 1);
    if (number != 1 && number != 0x6b3343cf && (number != 0 || data[at + 5] > LongHeader.MAX_ID)) {
      return false;
    }
    LongHeader header = LongHeader.read(data, at, end);
    if (header == null || header.destination().length + header.source().length < 4) {
      return false;
    }
    return switch (header.type()) {
      case NEGOTIATION ->
          header.source().length >= 8
              && header.offered(data).stream().anyMatch(name -> name.length() == 1);
      case RETRY -> (data[at] & 0x40) != 0 && header.source().length >= 4;
      default ->
          header.end() <= end
              || (header.destination().length >= 8
                  && header.end() - at <= 1500
                  && (data[at] & 0x40) != 0);
    };
  }

  /** A short header looks like random bytes. */
  @Override
  public boolean needsMemory() {
    return true;
  }

  @Override
  public DatagramSession openDatagrams(Account account) {
    return new QuicSession(account, readsHttp);
  }

  @Override
  public boolean summarize(byte[] data, int start, int end, Synopsis out) {
    int at = start;
    for (int i = 0; i < MAX_NAMED && at < end; i++) {
      LongHeader header = data[at] < 0 ? LongHeader.read(data, at, end) : null;
      if (header == null) {
        if (data[at] >= 0 && end - at >= MIN_PACKET && Wire.i64(data, end - 8) != 0) {
          out.words(i == 0 ? "QUIC 1-RTT" : ", 1-RTT");
          return true;
        }
        break;
      }
      out.words(i > 0 ? ", " : header.version() == QuicVersion.V2 ? "QUIC v2 " : "QUIC ")
          .words(header.type().title);
      at = header.end();
    }
    return at > start;
  }

  /** A Version Negotiation for each side, as all else would have to be encrypted. */
  @Override
  public List<String> exampleDatagrams() {
    String offer = "\200\0\0\0\0\0\10connects\0\0\0\1";
    return List.of(offer, offer);
  }
}
