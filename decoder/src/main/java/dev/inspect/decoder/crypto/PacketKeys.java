package dev.inspect.decoder.crypto;

import dev.inspect.capture.Wire;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import javax.crypto.Cipher;
import javax.crypto.spec.ChaCha20ParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/**
 * Opens the QUIC packets that one side sends at one level, through its updates of the key (RFC
 * 9001, sections 5 and 6).
 */
public final class PacketKeys {
  /** About how many bytes of memory this holds: a key for headers, and up to three for payloads. */
  public static final int COST = 3 * Aead.COST;

  private static final int SAMPLE_OFFSET = 4;
  private static final int SAMPLE = 16;
  private static final int KEY_PHASE = 0x04;

  private final CipherSuite suite;
  private final String prefix;
  private final SecretKeySpec headerKey;
  private @Nullable Cipher headerCipher;
  private byte[] sample = {};
  private byte[] mask = {};
  private byte[] secret;
  private Aead current;
  private @Nullable Aead previous;
  private @Nullable Aead next;
  private int phase;
  private long largest;

  /**
   * Derives the keys of a secret.
   *
   * @param prefix what the version puts before each label
   * @param largest the highest packet number so far, or -1
   */
  public PacketKeys(CipherSuite suite, byte[] secret, String prefix, long largest) {
    this.suite = suite;
    this.secret = secret;
    this.prefix = prefix;
    this.largest = largest;
    headerKey =
        new SecretKeySpec(
            Kdf.expand(secret, prefix + "hp", suite.keyLength),
            suite.mode == CipherSuite.Mode.GCM ? "AES" : "ChaCha20");
    current = Aead.of(suite, secret, prefix);
  }

  public long largest() {
    return largest;
  }

  /** Returns the frames of the packet from {@code at}, or null if it is not authentic. */
  public byte @Nullable [] open(byte[] data, int at, int numberAt, int end) {
    if (end - numberAt < SAMPLE_OFFSET + SAMPLE) {
      return null;
    }
    byte[] bits =
        mask(Arrays.copyOfRange(data, numberAt + SAMPLE_OFFSET, numberAt + SAMPLE_OFFSET + SAMPLE));
    boolean isLong = data[at] < 0;
    int first = data[at] ^ (bits[0] & (isLong ? 0x0f : 0x1f));
    int width = 1 + (first & 3);
    byte[] header = Arrays.copyOfRange(data, at, numberAt + width);
    header[0] = (byte) first;
    long truncated = 0;
    for (int i = 0; i < width; i++) {
      header[numberAt - at + i] ^= bits[1 + i];
      truncated = truncated << 8 | Wire.u8(header, numberAt - at + i);
    }
    long number = expand(truncated, width, largest);
    byte[] frames =
        isLong || (first & KEY_PHASE) == phase
            ? current.open(number, header, data, numberAt + width, end)
            : openInOtherPhase(number, header, data, numberAt + width, end);
    largest = frames == null ? largest : Math.max(largest, number);
    return frames;
  }

  private byte @Nullable [] openInOtherPhase(
      long number, byte[] header, byte[] data, int at, int end) {
    if (previous != null && number < largest) {
      return previous.open(number, header, data, at, end);
    }
    next = next == null ? Aead.of(suite, updated(), prefix) : next;
    byte[] frames = next.open(number, header, data, at, end);
    if (frames != null) {
      previous = current;
      current = next;
      next = null;
      secret = updated();
      phase ^= KEY_PHASE;
    }
    return frames;
  }

  private byte[] updated() {
    return Kdf.expand(secret, prefix + "ku", secret.length);
  }

  /** Returns the number that ends in these bytes and is nearest to the one expected. */
  private static long expand(long truncated, int width, long largest) {
    int unused = 64 - 8 * width;
    long distance = (truncated - (largest + 1)) << unused >> unused;
    long number = largest + 1 + distance;
    return number < 0 ? truncated : number;
  }

  private byte[] mask(byte[] bytes) {
    // The JDK's ChaCha20 refuses the same nonce twice running, which a repeated packet would be.
    if (Arrays.equals(bytes, sample)) {
      return mask;
    }
    try {
      if (suite.mode == CipherSuite.Mode.GCM) {
        if (headerCipher == null) {
          headerCipher = Cipher.getInstance("AES/ECB/NoPadding");
          headerCipher.init(Cipher.ENCRYPT_MODE, headerKey);
        }
        mask = headerCipher.doFinal(bytes);
      } else {
        if (headerCipher == null || Arrays.equals(bytes, 4, SAMPLE, sample, 4, SAMPLE)) {
          headerCipher = Cipher.getInstance("ChaCha20");
        }
        int counter = Integer.reverseBytes(Wire.i32(bytes, 0));
        headerCipher.init(
            Cipher.ENCRYPT_MODE,
            headerKey,
            new ChaCha20ParameterSpec(Arrays.copyOfRange(bytes, 4, SAMPLE), counter));
        mask = headerCipher.doFinal(new byte[5]);
      }
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
    sample = bytes;
    return mask;
  }
}
