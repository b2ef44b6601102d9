package dev.inspect.decoder.crypto;

import dev.inspect.capture.Wire;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.Arrays;
import javax.crypto.Cipher;
import javax.crypto.Mac;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/**
 * The record protection of TLS 1.2.
 *
 * <pre>
 * GCM (RFC 5288)                    | nonce 8 | encrypted content | tag 16 |
 * ChaCha20 (RFC 7905)               | encrypted content | tag 16 |
 * CBC (RFC 5246, section 6.2.3.2)   | IV 16 | encrypted content, MAC and padding |
 * CBC, encrypt then MAC (RFC 7366)  | IV 16 | encrypted content and padding | MAC |
 * </pre>
 */
public final class Tls12Cipher {
  private static final int BLOCK = 16;

  private Tls12Cipher() {}

  /** Derives the key of what the {@code client}, or else the server, sends. */
  public static RecordCipher of(
      CipherSuite suite,
      byte[] master,
      byte[] clientRandom,
      byte[] serverRandom,
      boolean client,
      boolean encryptThenMac) {
    int ivLength = suite.mode == CipherSuite.Mode.GCM ? 4 : 12;
    int length = 2 * (suite.macLength + suite.keyLength + ivLength);
    ByteBuffer block =
        ByteBuffer.wrap(Kdf.keyBlock(suite, master, clientRandom, serverRandom, length));
    byte[] macKey = ofPair(block, suite.macLength, client);
    byte[] key = ofPair(block, suite.keyLength, client);
    return suite.mode == CipherSuite.Mode.CBC
        ? new Cbc(key, Kdf.hmac(suite.macLength, macKey), encryptThenMac)
        : new Sealed(new Aead(suite, key, ofPair(block, ivLength, client)), ivLength == 4 ? 8 : 0);
  }

  private static byte[] ofPair(ByteBuffer block, int length, boolean first) {
    byte[] pair = new byte[2 * length];
    block.get(pair);
    return Arrays.copyOfRange(pair, first ? 0 : length, first ? length : 2 * length);
  }

  private static byte[] associated(long sequence, byte[] header, int length) {
    return ByteBuffer.allocate(13)
        .putLong(sequence)
        .put(header, 0, 3)
        .putShort((short) length)
        .array();
  }

  private record Sealed(Aead aead, int nonceLength) implements RecordCipher {
    @Override
    public int open(long sequence, byte[] header, byte[] data, int at, int end, byte[] plain) {
      int length = end - at - overhead();
      return length < 0
          ? -1
          : aead.open(
              nonceLength == 0 ? sequence : Wire.i64(data, at),
              associated(sequence, header, length),
              data,
              at + nonceLength,
              end,
              plain);
    }

    @Override
    public int overhead() {
      return nonceLength + Aead.TAG;
    }
  }

  private static final class Cbc implements RecordCipher {
    private final SecretKeySpec key;
    private final Mac mac;
    private final boolean macOutside;
    private @Nullable Cipher cipher;

    Cbc(byte[] key, Mac mac, boolean macOutside) {
      this.key = new SecretKeySpec(key, "AES");
      this.mac = mac;
      this.macOutside = macOutside;
    }

    @Override
    public int open(long sequence, byte[] header, byte[] data, int at, int end, byte[] plain) {
      int stop = macOutside ? end - mac.getMacLength() : end;
      if (stop - at < 2 * BLOCK
          || (stop - at) % BLOCK != 0
          || (macOutside && !authentic(sequence, header, data, at, stop))) {
        return -1;
      }
      int size = decrypt(data, at, stop, plain);
      int padding = 1 + Wire.u8(plain, size - 1);
      int length = size - padding - (macOutside ? 0 : mac.getMacLength());
      for (int i = 2; length >= 0 && i <= padding; i++) {
        length = plain[size - i] == plain[size - 1] ? length : -1;
      }
      return length >= 0 && (macOutside || authentic(sequence, header, plain, 0, length))
          ? length
          : -1;
    }

    /** Checks bytes against the MAC that follows them. */
    private boolean authentic(long sequence, byte[] header, byte[] data, int at, int end) {
      mac.update(associated(sequence, header, end - at));
      mac.update(data, at, end - at);
      return MessageDigest.isEqual(
          mac.doFinal(), Arrays.copyOfRange(data, end, end + mac.getMacLength()));
    }

    private int decrypt(byte[] data, int at, int end, byte[] plain) {
      try {
        if (cipher == null) {
          cipher = Cipher.getInstance("AES/CBC/NoPadding");
        }
        cipher.init(Cipher.DECRYPT_MODE, key, new IvParameterSpec(data, at, BLOCK));
        return cipher.doFinal(data, at + BLOCK, end - at - BLOCK, plain);
      } catch (GeneralSecurityException e) {
        throw new IllegalStateException(e);
      }
    }

    @Override
    public int overhead() {
      return -1;
    }
  }
}
