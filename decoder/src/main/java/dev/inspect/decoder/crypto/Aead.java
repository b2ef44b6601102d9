package dev.inspect.decoder.crypto;

import java.security.GeneralSecurityException;
import java.util.Arrays;
import javax.crypto.BadPaddingException;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/** One key of AES-GCM or ChaCha20-Poly1305, whose nonces are an IV with a number XORed in. */
public final class Aead {
  public static final int TAG = 16;

  /** About how many bytes of memory a key holds, with the JDK's objects. */
  public static final int COST = 1024;

  private final boolean gcm;
  private final SecretKeySpec key;
  private final byte[] iv;
  private @Nullable Cipher cipher;
  private long last;

  public Aead(CipherSuite suite, byte[] key, byte[] iv) {
    gcm = suite.mode == CipherSuite.Mode.GCM;
    this.key = new SecretKeySpec(key, gcm ? "AES" : "ChaCha20");
    this.iv = Arrays.copyOf(iv, 12);
  }

  /** Derives the key of a traffic secret. QUIC puts a {@code prefix} before TLS's labels. */
  public static Aead of(CipherSuite suite, byte[] secret, String prefix) {
    return new Aead(
        suite,
        Kdf.expand(secret, prefix + "key", suite.keyLength),
        Kdf.expand(secret, prefix + "iv", 12));
  }

  /** Returns the plaintext of bytes that end in their tag, or null if they fail it. */
  public byte @Nullable [] open(long number, byte[] associated, byte[] data, int at, int end) {
    byte[] plain = new byte[Math.max(0, end - at - TAG)];
    return open(number, associated, data, at, end, plain) < 0 ? null : plain;
  }

  /** The same, into an array. Returns the plaintext's length, or -1. */
  int open(long number, byte[] associated, byte[] data, int at, int end, byte[] plain) {
    if (end - at < TAG) {
      return -1;
    }
    byte[] nonce = iv.clone();
    for (int i = 0; i < 8; i++) {
      nonce[11 - i] ^= (byte) (number >>> (8 * i));
    }
    try {
      // The JDK's ChaCha20 refuses the same nonce twice running, even to decrypt.
      if (cipher == null || (!gcm && number == last)) {
        cipher = Cipher.getInstance(gcm ? "AES/GCM/NoPadding" : "ChaCha20-Poly1305");
      }
      last = number;
      cipher.init(
          Cipher.DECRYPT_MODE,
          key,
          gcm ? new GCMParameterSpec(8 * TAG, nonce) : new IvParameterSpec(nonce));
      cipher.updateAAD(associated);
      return cipher.doFinal(data, at, end - at, plain);
    } catch (BadPaddingException e) {
      return -1;
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }
}
