package dev.inspect.decoder.protocol;

import static dev.inspect.decoder.protocol.TlsPeer.sized;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.inspect.decoder.crypto.Kdf;
import dev.inspect.decoder.keys.KeyLabel;
import dev.inspect.decoder.message.Talk;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import javax.crypto.Cipher;
import javax.crypto.spec.SecretKeySpec;

/** One end of a made-up QUIC connection with {@link TlsPeer}'s keys, which protects any frames. */
public final class QuicPeer {
  public static final String H3 = "\0\20\0\5\0\3\2h3";
  public static final int INITIAL = 0;
  public static final int EARLY = 1;
  public static final int HANDSHAKE = 2;

  private static final String FIRST_ID = "first-id";

  private final boolean client;
  private final boolean second;
  private final String prefix;
  private final String side;
  private final Map<Long, Long> offsets = new HashMap<>();
  private byte[] secret;
  private int phase;
  private long number;

  /** The id that it sends to. */
  public String peerId;

  /** It speaks the {@code second} version, or else the first. */
  public QuicPeer(boolean client, boolean second) {
    this.client = client;
    this.second = second;
    prefix = second ? "quicv2 " : "quic ";
    side = client ? "CLIENT_" : "SERVER_";
    peerId = client ? FIRST_ID : "clientid";
    secret = secret("TRAFFIC_SECRET_0");
  }

  private byte[] secret(String label) {
    return TlsPeer.secret(KeyLabel.valueOf(side + label));
  }

  public static String integer(long value) {
    return Talk.string(ByteBuffer.allocate(8).putLong(value | 3L << 62).array());
  }

  public static String crypto(long offset, String bytes) {
    return "\6" + integer(offset) + integer(bytes.length()) + bytes;
  }

  public static String stream(long id, long offset, String bytes, boolean last) {
    return (last ? "\17" : "\16") + integer(id) + integer(offset) + integer(bytes.length()) + bytes;
  }

  /** A frame with a stream's next bytes. */
  public String stream(long id, String bytes, boolean last) {
    return stream(
        id, offsets.merge(id, (long) bytes.length(), Long::sum) - bytes.length(), bytes, last);
  }

  /** An Initial with the whole hello. */
  public String hello(String extensions) {
    String packet = longPacket(INITIAL, crypto(0, new TlsPeer(client).helloMessage(extensions)));
    peerId = client ? "serverid" : peerId;
    return packet;
  }

  public String longPacket(int type, String frames) {
    String salt =
        second
            ? "0dede3def700a6db819381be6e269dcbf9bd2ed9"
            : "38762cf7f55934b34d179ae6a4c80cadccbb7f0a";
    byte[] key =
        type == INITIAL
            ? Kdf.expand(
                Kdf.extract(HexFormat.of().parseHex(salt), FIRST_ID.getBytes(ISO_8859_1)),
                client ? "client in" : "server in",
                32)
            : secret(type == EARLY && client ? "EARLY_TRAFFIC_SECRET" : "HANDSHAKE_TRAFFIC_SECRET");
    String header =
        (char) (0xc3 | (second ? type + 1 : type) << 4)
            + Talk.hex(second ? "6b3343cf" : "00000001")
            + sized(1, peerId)
            + sized(1, client ? "clientid" : "serverid")
            + (type == INITIAL ? "\0" : "")
            + integer(4 + frames.length() + 16);
    return protect(header, key, key, frames);
  }

  public String packet(String frames) {
    return protect((char) (0x43 | phase) + peerId, secret("TRAFFIC_SECRET_0"), secret, frames);
  }

  public void updateKey() {
    secret = Kdf.expand(secret, prefix + "ku", 32);
    phase ^= 4;
  }

  private String protect(String start, byte[] headerSecret, byte[] payloadSecret, String frames) {
    String header = start + integer(number).substring(4);
    byte[] packet =
        (header + TlsPeer.encrypt(payloadSecret, prefix, number++, header, frames))
            .getBytes(ISO_8859_1);
    try {
      Cipher cipher = Cipher.getInstance("AES/ECB/NoPadding");
      cipher.init(
          Cipher.ENCRYPT_MODE,
          new SecretKeySpec(Kdf.expand(headerSecret, prefix + "hp", 16), "AES"));
      byte[] mask = cipher.doFinal(packet, header.length(), 16);
      packet[0] ^= (byte) (mask[0] & (packet[0] < 0 ? 0x0f : 0x1f));
      for (int i = 0; i < 4; i++) {
        packet[start.length() + i] ^= mask[1 + i];
      }
    } catch (GeneralSecurityException e) {
      throw new AssertionError(e);
    }
    return Talk.string(packet);
  }

  public Talk send(Talk talk, String datagram) {
    return talk.datagram(client, datagram.getBytes(ISO_8859_1));
  }
}
