package dev.inspect.decoder.protocol.quic;

import dev.inspect.decoder.crypto.Aead;
import dev.inspect.decoder.crypto.CipherSuite;
import dev.inspect.decoder.crypto.Kdf;
import dev.inspect.decoder.crypto.PacketKeys;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** What differs between the versions. */
enum QuicVersion {
  V1(
      1,
      "quic ",
      "38762cf7f55934b34d179ae6a4c80cadccbb7f0a",
      "be0c690b9f66575a1d766b54e368c84e",
      "461599d35d632bf2239825bb"),
  V2(
      0x6b3343cf,
      "quicv2 ",
      "0dede3def700a6db819381be6e269dcbf9bd2ed9",
      "8fb4b01b56ac48e260fbcbcead7ccc92",
      "d86969bc2d7c6d9990efb04a");

  final int number;

  /** What comes before each label of the key derivation. */
  final String prefix;

  private final String salt;
  private final String retryKey;
  private final String retryNonce;

  QuicVersion(int number, String prefix, String salt, String retryKey, String retryNonce) {
    this.number = number;
    this.prefix = prefix;
    this.salt = salt;
    this.retryKey = retryKey;
    this.retryNonce = retryNonce;
  }

  static @Nullable QuicVersion of(int number) {
    return number == V1.number ? V1 : number == V2.number ? V2 : null;
  }

  static String name(int number) {
    return of(number) == null ? "0x" + HexFormat.of().toHexDigits(number) : number == 1 ? "1" : "2";
  }

  /** Anyone can derive the keys of Initial packets from the id that the client first sent to. */
  PacketKeys initialKeys(byte[] id, boolean client, long largest) {
    byte[] both = Kdf.extract(HexFormat.of().parseHex(salt), id);
    return new PacketKeys(
        CipherSuite.AES_128_GCM,
        Kdf.expand(both, client ? "client in" : "server in", 32),
        prefix,
        largest);
  }

  /** Whether a Retry's tag shows that it answers the Initial sent to {@code id}. */
  boolean retryAnswers(byte[] id, byte[] data, int at, int end) {
    int tag = end - Aead.TAG;
    byte[] covered =
        ByteBuffer.allocate(1 + id.length + tag - at)
            .put((byte) id.length)
            .put(id)
            .put(data, at, tag - at)
            .array();
    HexFormat hex = HexFormat.of();
    return new Aead(CipherSuite.AES_128_GCM, hex.parseHex(retryKey), hex.parseHex(retryNonce))
            .open(0, covered, data, tag, end)
        != null;
  }
}
