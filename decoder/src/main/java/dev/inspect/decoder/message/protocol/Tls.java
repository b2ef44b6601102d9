package dev.inspect.decoder.message.protocol;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Origin;
import dev.inspect.decoder.message.parse.Parser;
import dev.inspect.decoder.message.parse.Protocol;
import dev.inspect.decoder.message.parse.Requests;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.message.parse.Session;
import dev.inspect.decoder.output.Key;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HexFormat;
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
public final class Tls implements Protocol {
  private static final String NAME = "tls";
  private static final int RECORD_HEADER = 5;
  private static final int MAX_RECORD = (16 << 10) + 2048;
  private static final int MAX_HELLO = 64 << 10;
  private static final int CHANGE_CIPHER_SPEC = 20;
  private static final int ALERT = 21;
  private static final int HANDSHAKE = 22;
  private static final int HEARTBEAT = 24;
  private static final int CLIENT_HELLO = 1;
  private static final int SERVER_HELLO = 2;

  private static final Key SNI = Key.of("sni");
  private static final Key ALPN = Key.of("alpn");
  private static final Key VERSION = Key.of("version");
  private static final Key VERSIONS = Key.of("versions");
  private static final Key CIPHER = Key.of("cipher");
  private static final Key CIPHERS = Key.of("ciphers");
  private static final Key RETRY = Key.of("retry");
  private static final Key LEVEL = Key.of("level");
  private static final Key CODE = Key.of("code");
  private static final Key DESCRIPTION = Key.of("description");
  private static final Key ENCRYPTED = Key.of("encrypted");

  @Override
  public String name() {
    return NAME;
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
    Requests<Requests.Request> hellos = new Requests<>(account);
    return channel -> new Reader(channel, hellos);
  }

  private static final class Reader extends Parser {
    private final Requests<Requests.Request> hellos;
    private int recordType;
    private int recordLeft;
    private boolean encrypted;

    /** The handshake header, as far as it has come. */
    private int header;

    private int headerSize;
    private int handshakeLeft;
    private byte @Nullable [] hello;

    Reader(Channel channel, Requests<Requests.Request> hellos) {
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
        channel.emit(
            length == 2 ? alert(data[content], Wire.u8(data, content + 1)) : hiddenAlert());
      } else if (recordType == HANDSHAKE && encrypted && length >= 5) {
        // After a request to retry, TLS 1.3 sends a change of cipher that means nothing.
        boolean greets = data[content] == CLIENT_HELLO || data[content] == SERVER_HELLO;
        encrypted = !(greets && data[content + 1] == 0 && data[content + 4] == 3);
      }
      return content;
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

    private void finishHandshake(@Nullable String why) {
      if (hello != null) {
        channel.account().charge(-hello.length);
        boolean client = header >>> 24 == CLIENT_HELLO;
        Message message =
            new Hello(client).read(ByteBuffer.wrap(hello, 0, hello.length - handshakeLeft), why);
        if (client) {
          hellos.put(NAME, new Requests.Request(channel.time(), ""));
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
    public void abandon(String why) {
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

  /** What a hello says. */
  private static final class Hello {
    private static final int SERVER_NAME = 0;
    private static final int PROTOCOLS = 16;
    private static final int SUPPORTED_VERSIONS = 43;

    /** How the "random" of a HelloRetryRequest starts. */
    private static final long RETRY_RANDOM = 0xcf21ad74e59a6111L;

    private final boolean client;
    private final List<String> alpn = new ArrayList<>();
    private final List<String> ciphers = new ArrayList<>();
    private final List<Integer> versions = new ArrayList<>();
    private String sni = "";
    private boolean retry;

    Hello(boolean client) {
      this.client = client;
    }

    Message read(ByteBuffer in, @Nullable String why) {
      String problem = why;
      try {
        versions.add((int) in.getChar());
        retry = take(in, 32).getLong() == RETRY_RANDOM && !client;
        take(in, in.get() & 0xff);
        for (ByteBuffer list = take(in, client ? in.getChar() : 2); list.hasRemaining(); ) {
          ciphers.add("0x" + HexFormat.of().toHexDigits(list.getChar()));
        }
        take(in, client ? in.get() & 0xff : 1);
        // The extensions' total length is passed over, so that a cut hello gives those that it has.
        take(in, in.hasRemaining() ? 2 : 0);
        while (in.hasRemaining()) {
          extension(in.getChar(), take(in, in.getChar()));
        }
      } catch (BufferUnderflowException e) {
        problem = why != null ? why : "a field runs past the end of the hello";
      }
      return toMessage().note(problem);
    }

    private void extension(int type, ByteBuffer in) {
      if (type == SERVER_NAME && in.hasRemaining()) {
        take(in, 3);
        sni = string(take(in, in.getChar()));
      } else if (type == PROTOCOLS) {
        for (ByteBuffer list = take(in, in.getChar()); list.hasRemaining(); ) {
          alpn.add(string(take(list, list.get() & 0xff)));
        }
      } else if (type == SUPPORTED_VERSIONS) {
        versions.clear();
        for (ByteBuffer list = take(in, client ? in.get() & 0xff : 2); list.hasRemaining(); ) {
          int version = list.getChar();
          // RFC 8701's made-up values only keep servers tolerant.
          if ((version & 0x0f0f) != 0x0a0a) {
            versions.add(version);
          }
        }
      }
    }

    private Message toMessage() {
      List<String> names =
          versions.stream().sorted(Comparator.reverseOrder()).map(Hello::version).toList();
      String version = names.isEmpty() ? "" : names.get(0);
      String cipher = client || ciphers.isEmpty() ? "" : ciphers.get(0);
      String summary =
          (client ? "client hello" : retry ? "hello retry request" : "server hello")
              + (sni.isEmpty() ? "" : " " + sni)
              + (version.isEmpty() ? "" : ", " + version)
              + (cipher.isEmpty() ? "" : ", cipher " + cipher)
              + (alpn.isEmpty() ? "" : ", ALPN " + String.join(" ", alpn));
      Message message =
          new Message(NAME, client ? "client_hello" : "server_hello", summary)
              .with(SNI, sni)
              .with(ALPN, alpn)
              .with(VERSION, version)
              .with(CIPHER, cipher)
              .flag(RETRY, retry);
      if (client) {
        message.with(VERSIONS, names).with(CIPHERS, ciphers);
        message.details(
            () ->
                List.of(
                    "versions: " + String.join(", ", names),
                    "ciphers: " + String.join(" ", ciphers)));
      }
      return message;
    }

    private static String version(int version) {
      if (version >= 0x0300 && version <= 0x0304) {
        return version == 0x0300 ? "SSL 3.0" : "TLS 1." + (version - 0x0301);
      }
      return version >> 8 == 0x7f
          ? "TLS 1.3 draft " + (version & 0xff)
          : "0x" + HexFormat.of().toHexDigits((char) version);
    }

    private static ByteBuffer take(ByteBuffer in, int length) {
      if (length > in.remaining()) {
        throw new BufferUnderflowException();
      }
      ByteBuffer part = in.slice(in.position(), length);
      in.position(in.position() + length);
      return part;
    }

    private static String string(ByteBuffer in) {
      byte[] bytes = new byte[in.remaining()];
      in.get(bytes);
      return Scan.string(bytes, 0, bytes.length);
    }
  }

  private static Message hiddenAlert() {
    return new Message(NAME, "alert", "encrypted alert").flag(ENCRYPTED, true);
  }

  private static Message alert(int level, int code) {
    String severity = level == 1 ? "warning" : "fatal";
    return new Message(NAME, "alert", severity + " alert " + alertName(code))
        .with(LEVEL, severity)
        .with(CODE, code)
        .with(DESCRIPTION, alertName(code))
        .failed(level != 1);
  }

  private static String alertName(int code) {
    return switch (code) {
      case 0 -> "close_notify";
      case 10 -> "unexpected_message";
      case 20 -> "bad_record_mac";
      case 22 -> "record_overflow";
      case 40 -> "handshake_failure";
      case 42 -> "bad_certificate";
      case 43 -> "unsupported_certificate";
      case 44 -> "certificate_revoked";
      case 45 -> "certificate_expired";
      case 46 -> "certificate_unknown";
      case 47 -> "illegal_parameter";
      case 48 -> "unknown_ca";
      case 49 -> "access_denied";
      case 50 -> "decode_error";
      case 51 -> "decrypt_error";
      case 70 -> "protocol_version";
      case 71 -> "insufficient_security";
      case 80 -> "internal_error";
      case 86 -> "inappropriate_fallback";
      case 90 -> "user_canceled";
      case 100 -> "no_renegotiation";
      case 109 -> "missing_extension";
      case 110 -> "unsupported_extension";
      case 112 -> "unrecognized_name";
      case 113 -> "bad_certificate_status_response";
      case 115 -> "unknown_psk_identity";
      case 116 -> "certificate_required";
      case 120 -> "no_application_protocol";
      default -> String.valueOf(code);
    };
  }
}
