package dev.inspect.decoder.protocol.tls;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.message.parse.ByteReader;
import dev.inspect.decoder.message.parse.Cutoff;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Message;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a hello says. */
final class TlsHello {
  private static final int SERVER_NAME = 0;
  private static final int PROTOCOLS = 16;
  private static final int ENCRYPT_THEN_MAC = 22;
  private static final int SESSION_TICKET = 35;
  private static final int EARLY_DATA = 42;
  private static final int SUPPORTED_VERSIONS = 43;

  /** How the "random" of a HelloRetryRequest starts. */
  private static final long RETRY_RANDOM = 0xcf21ad74e59a6111L;

  private final boolean client;
  private final List<String> alpn = new ArrayList<>();
  private final List<String> ciphers = new ArrayList<>();
  private final List<Integer> versions = new ArrayList<>();
  private String sni = "";

  boolean retry;
  byte @Nullable [] random;
  byte @Nullable [] sessionId;
  byte @Nullable [] ticket;
  int suite;
  boolean compressed;
  boolean encryptThenMac;
  boolean earlyData;

  TlsHello(boolean client) {
    this.client = client;
  }

  /** Returns 32 bytes that stand for a session's id or ticket, or null if that is empty. */
  static byte @Nullable [] sessionName(ByteReader in) {
    byte[] name = new byte[32];
    for (int i = 0; i < in.remaining(); i++) {
      name[i % name.length] ^= in.data()[in.position() + i];
    }
    return in.hasRemaining() ? name : null;
  }

  /** The version that a server chose. */
  int version() {
    return versions.isEmpty() ? 0 : versions.get(0);
  }

  String protocol() {
    return alpn.isEmpty() ? "" : alpn.get(0);
  }

  String sni() {
    return sni;
  }

  Message read(ByteReader in, @Nullable Cutoff why) {
    try {
      versions.add(in.u16());
      random = Arrays.copyOfRange(in.data(), in.skip(32), in.position());
      retry = Wire.i64(random, 0) == RETRY_RANDOM && !client;
      sessionId = sessionName(in.slice(in.u8()));
      for (ByteReader list = in.slice(client ? in.u16() : 2); list.hasRemaining(); ) {
        suite = list.u16();
        ciphers.add("0x" + HexFormat.of().toHexDigits((char) suite));
      }
      if (client) {
        in.skip(in.u8());
      } else {
        compressed = in.u8() != 0;
      }
      extensions(in);
    } catch (Malformed e) {
      return toMessage()
          .cut(why)
          .note(why == null ? "a field runs past the end of the hello" : null);
    }
    return toMessage().cut(why);
  }

  void extensions(ByteReader in) throws Malformed {
    // Their total length is passed over, so that a cut hello gives those that it has.
    in.skip(in.hasRemaining() ? 2 : 0);
    while (in.hasRemaining()) {
      extension(in.u16(), in.slice(in.u16()));
    }
  }

  private void extension(int type, ByteReader in) throws Malformed {
    encryptThenMac |= type == ENCRYPT_THEN_MAC;
    earlyData |= type == EARLY_DATA;
    if (type == SESSION_TICKET) {
      ticket = sessionName(in);
    } else if (type == SERVER_NAME && in.hasRemaining()) {
      in.skip(3);
      sni = in.string(in.u16());
    } else if (type == PROTOCOLS) {
      for (ByteReader list = in.slice(in.u16()); list.hasRemaining(); ) {
        alpn.add(list.string(list.u8()));
      }
    } else if (type == SUPPORTED_VERSIONS) {
      versions.clear();
      for (ByteReader list = in.slice(client ? in.u8() : 2); list.hasRemaining(); ) {
        int version = list.u16();
        // RFC 8701's made-up values only keep servers tolerant.
        if ((version & 0x0f0f) != 0x0a0a) {
          versions.add(version);
        }
      }
    }
  }

  private Message toMessage() {
    List<String> names =
        versions.stream().sorted(Comparator.reverseOrder()).map(TlsHello::versionName).toList();
    String version = names.isEmpty() ? "" : names.get(0);
    String cipher = client || ciphers.isEmpty() ? "" : ciphers.get(0);
    String summary =
        (client ? "client hello" : retry ? "hello retry request" : "server hello")
            + (sni.isEmpty() ? "" : " " + sni)
            + (version.isEmpty() ? "" : ", " + version)
            + (cipher.isEmpty() ? "" : ", cipher " + cipher)
            + (alpn.isEmpty() ? "" : ", ALPN " + String.join(" ", alpn));
    Message message =
        new Message(Tls.NAME, client ? "client_hello" : "server_hello", summary)
            .with(Tls.SNI, sni)
            .with(Tls.ALPN, alpn)
            .with(Tls.VERSION, version)
            .with(Tls.CIPHER, cipher)
            .flag(Tls.RETRY, retry);
    if (client) {
      message.with(Tls.VERSIONS, names).with(Tls.CIPHERS, ciphers);
      message.details(
          () ->
              List.of(
                  "versions: " + String.join(", ", names),
                  "ciphers: " + String.join(" ", ciphers)));
    }
    return message;
  }

  private static String versionName(int version) {
    if (version >= 0x0300 && version <= 0x0304) {
      return version == 0x0300 ? "SSL 3.0" : "TLS 1." + (version - 0x0301);
    }
    return version >> 8 == 0x7f
        ? "TLS 1.3 draft " + (version & 0xff)
        : "0x" + HexFormat.of().toHexDigits((char) version);
  }
}
