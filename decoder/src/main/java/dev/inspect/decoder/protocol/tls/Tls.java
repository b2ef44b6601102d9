package dev.inspect.decoder.protocol.tls;

import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Origin;
import dev.inspect.decoder.message.parse.Session;
import dev.inspect.decoder.message.parse.StreamProtocol;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.Schema;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** TLS (RFC 8446, RFC 5246): what is sent in clear, and with keys all of it. */
public final class Tls implements StreamProtocol {
  private static final Schema FIELDS = new Schema();
  static final Field SNI =
      FIELDS.add(Field.text("sni", "The server name that the client asks for."));
  static final Field ALPN =
      FIELDS.add(
          Field.text("alpn", "The application protocols offered, or the one chosen.").repeated());
  static final Field VERSION =
      FIELDS.add(Field.text("version", "The highest version offered, or the one chosen."));
  static final Field VERSIONS =
      FIELDS.add(Field.text("versions", "All the versions offered.").repeated());
  static final Field CIPHER = FIELDS.add(Field.text("cipher", "The cipher suite chosen."));
  static final Field CIPHERS =
      FIELDS.add(Field.text("ciphers", "The cipher suites offered.").repeated());
  static final Field RETRY = FIELDS.add(Field.flag("retry", "The server asks for another hello."));
  static final Field LEVEL =
      FIELDS.add(Field.text("level", "An alert's level: `warning` or `fatal`."));
  static final Field CODE = FIELDS.add(Field.number("code", "An alert's number."));
  static final Field DESCRIPTION =
      FIELDS.add(Field.text("description", "An alert's name, such as `unknown_ca`."));
  static final Field ENCRYPTED = FIELDS.add(Field.flag("encrypted", "The alert cannot be read."));

  public static final Field SUBJECT =
      FIELDS.add(Field.text("subject", "Whom a certificate is for."));
  public static final Field NAMES =
      FIELDS.add(
          Field.text("names", "The hosts, addresses and URIs that it is valid for.").repeated());
  public static final Field ISSUER = FIELDS.add(Field.text("issuer", "Who signed it."));
  public static final Field NOT_BEFORE =
      FIELDS.add(Field.text("not_before", "When it becomes valid, in ISO 8601."));
  public static final Field NOT_AFTER =
      FIELDS.add(Field.text("not_after", "When it expires, likewise."));
  public static final Field REASON =
      FIELDS.add(
          Field.text(
              "reason",
              "Why it is `undecrypted`: `no_key`, `no_early_key`, `wrong_key`, `handshake_missed`, `gap` or `unsupported`."));

  static final String NAME = "tls";

  private final @Nullable TlsConnection survivor;

  public Tls() {
    this(null);
  }

  /** Makes the protocol of one flow, which goes on with a connection's keys. */
  Tls(@Nullable TlsConnection survivor) {
    this.survivor = survivor;
  }

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public Schema fields() {
    return FIELDS;
  }

  @Override
  public List<String> exampleStream() {
    return List.of(
        "\26\3\1\0\55\1\0\0\51\3\3" + "r".repeat(32) + "\0\0\2\300\57\1\0",
        "\26\3\3\0\52\2\0\0\46\3\3" + "r".repeat(32) + "\0\300\57\0");
  }

  @Override
  public Match recognize(Origin from, byte[] data, int at, int end) {
    Match start =
        Match.prefix("\26\3???\1", data, at, end)
            .or(Match.prefix("\26\3???\2", data, at, end))
            .or(Match.prefix("\25\3?\0\2", data, at, end));
    return start == Match.NO
        ? TlsRecords.joinedLate(from.startSeen(), data, at, end)
        : start == Match.YES ? Match.of(TlsRecords.isHeader(data, at)) : start;
  }

  @Override
  public boolean encrypts() {
    return true;
  }

  @Override
  public Session open(Account account) {
    return survivor == null ? new TlsConnection(account) : survivor.restart();
  }
}
