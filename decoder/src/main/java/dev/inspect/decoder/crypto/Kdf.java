package dev.inspect.decoder.crypto;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/** Key derivation, which Java 17 has no API for, from the JDK's HMAC. */
public final class Kdf {
  /** The HMACs of SHA-256 and SHA-384 for {@link #expand}: finding one costs more than using it. */
  private static final ThreadLocal<@Nullable Mac[]> EXPANDERS =
      ThreadLocal.withInitial(() -> new Mac[2]);

  private Kdf() {}

  /** Returns the HMAC whose output has {@code length} bytes. */
  static Mac hmac(int length, byte[] key) {
    return hmac(length, key, null);
  }

  private static Mac hmac(int length, byte[] key, @Nullable Mac used) {
    String name = length == 20 ? "HmacSHA1" : length == 32 ? "HmacSHA256" : "HmacSHA384";
    try {
      Mac mac = used == null ? Mac.getInstance(name) : used;
      mac.init(new SecretKeySpec(key, name));
      return mac;
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }

  /** HKDF-Extract with SHA-256 (RFC 5869, section 2.2). */
  public static byte[] extract(byte[] salt, byte[] input) {
    return hmac(32, salt).doFinal(input);
  }

  /**
   * HKDF-Expand-Label (RFC 8446, section 7.1) with no context. The secret is as long as its hash,
   * and no more than that is ever needed.
   */
  public static byte[] expand(byte[] secret, String label, int length) {
    byte[] name = ("tls13 " + label).getBytes(US_ASCII);
    @Nullable Mac[] kept = EXPANDERS.get();
    int which = secret.length == 32 ? 0 : 1;
    Mac mac = hmac(secret.length, secret, kept[which]);
    kept[which] = mac;
    mac.update(new byte[] {0, (byte) length, (byte) name.length});
    mac.update(name);
    return Arrays.copyOf(mac.doFinal(new byte[] {0, 1}), length);
  }

  /** The key block of TLS 1.2 (RFC 5246, sections 5 and 6.3). */
  static byte[] keyBlock(
      CipherSuite suite, byte[] master, byte[] clientRandom, byte[] serverRandom, int length) {
    byte[] label = "key expansion".getBytes(US_ASCII);
    byte[] seed =
        ByteBuffer.allocate(label.length + 64)
            .put(label)
            .put(serverRandom)
            .put(clientRandom)
            .array();
    Mac mac = hmac(suite.hashLength, master);
    ByteBuffer block = ByteBuffer.allocate(length + suite.hashLength);
    for (byte[] chain = seed; block.position() < length; ) {
      chain = mac.doFinal(chain);
      mac.update(chain);
      block.put(mac.doFinal(seed));
    }
    return block.array();
  }
}
