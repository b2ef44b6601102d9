package dev.inspect.decoder.protocol.tls;

import dev.inspect.decoder.message.parse.ByteReader;
import dev.inspect.decoder.message.parse.Cutoff;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Message;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a hello says. */
final class TlsHello {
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

  TlsHello(boolean client) {
    this.client = client;
  }

  String sni() {
    return sni;
  }

  Message read(ByteReader in, @Nullable Cutoff why) {
    try {
      versions.add(in.u16());
      retry = in.slice(32).i64() == RETRY_RANDOM && !client;
      in.skip(in.u8());
      for (ByteReader list = in.slice(client ? in.u16() : 2); list.hasRemaining(); ) {
        ciphers.add("0x" + HexFormat.of().toHexDigits((char) list.u16()));
      }
      in.skip(client ? in.u8() : 1);
      // The extensions' total length is passed over, so that a cut hello gives those that it has.
      in.skip(in.hasRemaining() ? 2 : 0);
      while (in.hasRemaining()) {
        extension(in.u16(), in.slice(in.u16()));
      }
    } catch (Malformed e) {
      return toMessage()
          .cut(why)
          .note(why == null ? "a field runs past the end of the hello" : null);
    }
    return toMessage().cut(why);
  }

  private void extension(int type, ByteReader in) throws Malformed {
    if (type == SERVER_NAME && in.hasRemaining()) {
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
        versions.stream().sorted(Comparator.reverseOrder()).map(TlsHello::version).toList();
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

  private static String version(int version) {
    if (version >= 0x0300 && version <= 0x0304) {
      return version == 0x0300 ? "SSL 3.0" : "TLS 1." + (version - 0x0301);
    }
    return version >> 8 == 0x7f
        ? "TLS 1.3 draft " + (version & 0xff)
        : "0x" + HexFormat.of().toHexDigits((char) version);
  }
}
