package dev.inspect.decoder.protocol.tls;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.ByteReader;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.Cutoff;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Origin;
import dev.inspect.decoder.message.parse.Parser;
import dev.inspect.decoder.message.parse.Request;
import dev.inspect.decoder.message.parse.Requests;
import dev.inspect.decoder.message.parse.Role;
import dev.inspect.decoder.message.parse.Session;
import dev.inspect.decoder.message.parse.StreamProtocol;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.Schema;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The parts of TLS (RFC 8446, RFC 5246) that are sent in clear: hellos and alerts. Handshake
 * messages are a stream of their own, which records may cut anywhere.
 *
 * <pre>
 * record:    | type 1 | version 2 | length 2 | content ...
 * handshake: | type 1 | length 3 | content ...
 * </pre>
 */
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

  static final String NAME = "tls";
  private static final int RECORD_HEADER = 5;
  private static final int MAX_RECORD = (16 << 10) + 2048;
  private static final int MAX_HELLO = 64 << 10;
  private static final int CHANGE_CIPHER_SPEC = 20;
  private static final int ALERT = 21;
  private static final int HANDSHAKE = 22;
  private static final int HEARTBEAT = 24;
  private static final int CLIENT_HELLO = 1;
  private static final int SERVER_HELLO = 2;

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
    return start == Match.YES ? Match.of(isRecord(data, at)) : start;
  }

  private static boolean isRecord(byte[] data, int at) {
    return data[at] >= CHANGE_CIPHER_SPEC
        && data[at] <= HEARTBEAT
        && data[at + 1] == 3
        && Wire.u8(data, at + 2) <= 4
        && Wire.u16(data, at + 3) <= MAX_RECORD;
  }

  @Override
  public Session open(Account account) {
    Requests<Request> hellos = new Requests<>(account);
    return channel -> new Reader(channel, hellos);
  }

  private static final class Reader extends Parser {
    private final Requests<Request> hellos;
    private int recordType;
    private int recordLeft;
    private boolean encrypted;

    /** The handshake header, as far as it has come. */
    private int header;

    private int headerSize;
    private int handshakeLeft;
    private byte @Nullable [] hello;

    Reader(Channel channel, Requests<Request> hellos) {
      super(channel);
      this.hellos = hellos;
    }

    @Override
    public int parse(byte[] data, int at, int end) throws Malformed {
      if (recordLeft > 0) {
        int stop = Math.min(end, at + recordLeft);
        stop = recordType == HANDSHAKE && !encrypted ? handshake(data, at, stop) : stop;
        recordLeft -= stop - at;
        return stop;
      }
      if (end - at < RECORD_HEADER) {
        return at;
      }
      if (!isRecord(data, at)) {
        throw new Malformed(NAME, "not a TLS record");
      }
      int length = Wire.u16(data, at + 3);
      int content = at + RECORD_HEADER;
      if (data[at] != CHANGE_CIPHER_SPEC && end - content < Math.min(length, 5)) {
        return at;
      }
      recordType = data[at];
      recordLeft = length;
      if (recordType == CHANGE_CIPHER_SPEC) {
        encrypted = true;
      } else if (recordType == ALERT) {
        alert(
            length == 2
                ? TlsAlerts.alert(data[content], Wire.u8(data, content + 1))
                : TlsAlerts.hiddenAlert());
      } else if (recordType == HANDSHAKE && encrypted && length >= 5) {
        // After a request to retry, TLS 1.3 sends a change of cipher that means nothing.
        boolean greets = data[content] == CLIENT_HELLO || data[content] == SERVER_HELLO;
        encrypted = !(greets && data[content + 1] == 0 && data[content + 4] == 3);
      }
      return content;
    }

    /** A fatal alert in place of the server's hello is the reply to the client's. */
    private void alert(Message alert) {
      Request hello = alert.failed() && !channel.fromClient() ? hellos.take(NAME) : null;
      channel.emit(hello == null ? alert : alert.belongsTo(hello, Role.REPLY));
    }

    private int handshake(byte[] data, int at, int end) {
      int stop = at + 1;
      if (headerSize < 4) {
        header = header << 8 | Wire.u8(data, at);
        if (++headerSize < 4) {
          return stop;
        }
        handshakeLeft = header & 0xff_ffff;
        boolean greets = header >>> 24 == CLIENT_HELLO || header >>> 24 == SERVER_HELLO;
        if (greets && handshakeLeft > MAX_HELLO) {
          channel.emit(Message.error(NAME, "a hello of " + handshakeLeft + " bytes is too long"));
        } else if (greets) {
          hello = new byte[handshakeLeft];
          channel.account().charge(handshakeLeft);
        }
      } else {
        stop = Math.min(end, at + handshakeLeft);
        if (hello != null) {
          System.arraycopy(data, at, hello, hello.length - handshakeLeft, stop - at);
        }
        handshakeLeft -= stop - at;
      }
      if (handshakeLeft == 0) {
        finishHandshake(null);
      }
      return stop;
    }

    private void finishHandshake(@Nullable Cutoff why) {
      if (hello != null) {
        channel.account().charge(-hello.length);
        boolean client = header >>> 24 == CLIENT_HELLO;
        TlsHello said = new TlsHello(client);
        Message message =
            said.read(new ByteReader(NAME, hello, 0, hello.length - handshakeLeft), why);
        if (client) {
          Request request = new Request(channel.time(), ("handshake " + said.sni()).strip());
          hellos.put(NAME, request);
          message.asks(request);
        } else {
          message.answers(hellos.take(NAME));
        }
        channel.emit(message);
      }
      hello = null;
      headerSize = 0;
      handshakeLeft = 0;
    }

    @Override
    public boolean skip(long missing) {
      if (missing > recordLeft || (recordType == HANDSHAKE && !encrypted)) {
        return false;
      }
      recordLeft -= (int) missing;
      return true;
    }

    @Override
    public void abandon(Cutoff why) {
      finishHandshake(why);
      recordLeft = 0;
      // What follows may be the middle of a handshake message; only a hello is worth reading.
      encrypted = true;
    }

    @Override
    public Match resumesAt(byte[] data, int at, int end, After after) {
      if (data[at] < CHANGE_CIPHER_SPEC || data[at] > HEARTBEAT) {
        return Match.NO;
      }
      Match start = Match.prefix(after == After.SEGMENT ? "?\3???" : "\27\3\3??", data, at, end);
      return start == Match.YES ? Match.of(isRecord(data, at)) : start;
    }
  }
}
