package dev.inspect.decoder.protocol;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.inspect.decoder.crypto.Kdf;
import dev.inspect.decoder.keys.KeyLabel;
import dev.inspect.decoder.keys.Keyring;
import dev.inspect.decoder.message.Talk;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.HexFormat;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/** One end of a made-up TLS 1.3 connection, which encrypts whatever it is told to. */
public final class TlsPeer {
  public static final String RANDOM = "r".repeat(32);
  public static final String FINISHED = "\24\0\0\1f";
  public static final String KEY_UPDATE = "\30\0\0\1\0";

  private final boolean client;
  private byte[] secret;
  private long sequence;

  public TlsPeer(boolean client) {
    this.client = client;
    use("HANDSHAKE_TRAFFIC_SECRET");
  }

  public static byte[] secret(KeyLabel label) {
    return Arrays.copyOf(label.name().getBytes(ISO_8859_1), 32);
  }

  public static byte[] keyLog() {
    StringBuilder log = new StringBuilder();
    for (KeyLabel label : EnumSet.complementOf(EnumSet.of(KeyLabel.CLIENT_RANDOM))) {
      log.append(label).append(' ').append("72".repeat(32)).append(' ');
      log.append(HexFormat.of().formatHex(secret(label))).append('\n');
    }
    return log.toString().getBytes(ISO_8859_1);
  }

  public static Keyring keys() {
    Keyring keys = new Keyring(false);
    keys.add(keyLog());
    return keys;
  }

  public static String sized(int width, String content) {
    return Talk.string(ByteBuffer.allocate(4).putInt(content.length()).array()).substring(4 - width)
        + content;
  }

  /** The hello as a handshake message, with more extensions. */
  public String helloMessage(String extensions) {
    return client
        ? "\1"
            + sized(
                3, "\3\3" + RANDOM + "\0\0\2\23\1\1\0" + sized(2, "\0\53\0\3\2\3\4" + extensions))
        : "\2" + sized(3, "\3\3" + RANDOM + "\0\23\1\0" + sized(2, "\0\53\0\2\3\4" + extensions));
  }

  public String hello(String extensions) {
    return "\26\3\3" + sized(2, helloMessage(extensions));
  }

  /** Changes to the secret with this label, less its side. */
  public TlsPeer use(String label) {
    secret = secret(KeyLabel.valueOf((client ? "CLIENT_" : "SERVER_") + label));
    sequence = 0;
    return this;
  }

  public String finished() {
    String record = seal(22, FINISHED);
    use("TRAFFIC_SECRET_0");
    return record;
  }

  public String keyUpdate() {
    String record = seal(22, KEY_UPDATE);
    secret = Kdf.expand(secret, "traffic upd", 32);
    sequence = 0;
    return record;
  }

  public String data(String content) {
    return seal(23, content);
  }

  public String seal(int type, String content) {
    String header = "\27\3\3" + sized(2, content + "t".repeat(17)).substring(0, 2);
    return header + encrypt(secret, "", sequence++, header, content + (char) type);
  }

  public static String encrypt(
      byte[] secret, String prefix, long number, String header, String content) {
    ByteBuffer nonce = ByteBuffer.wrap(Kdf.expand(secret, prefix + "iv", 12));
    nonce.putLong(4, nonce.getLong(4) ^ number);
    try {
      Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
      cipher.init(
          Cipher.ENCRYPT_MODE,
          new SecretKeySpec(Kdf.expand(secret, prefix + "key", 16), "AES"),
          new GCMParameterSpec(128, nonce.array()));
      cipher.updateAAD(header.getBytes(ISO_8859_1));
      return Talk.string(cipher.doFinal(content.getBytes(ISO_8859_1)));
    } catch (GeneralSecurityException e) {
      throw new AssertionError(e);
    }
  }
}
