package dev.inspect.decoder.crypto;

import org.jspecify.annotations.Nullable;

/** Opens the TLS records that one side sends under one key. */
public interface RecordCipher {
  /**
   * Returns the plaintext of a record, or null if it is not authentic. In TLS 1.3 that still ends
   * in its true type and its padding.
   *
   * @param header the record's five bytes before {@code at}
   */
  byte @Nullable [] open(long sequence, byte[] header, byte[] data, int at, int end);

  /** How much longer a record is than its content, or -1 if that varies. */
  int overhead();

  /** RFC 8446, section 5.2. */
  static RecordCipher tls13(CipherSuite suite, byte[] secret) {
    Aead aead = Aead.of(suite, secret, "");
    return new RecordCipher() {
      @Override
      public byte @Nullable [] open(long sequence, byte[] header, byte[] data, int at, int end) {
        return aead.open(sequence, header, data, at, end);
      }

      @Override
      public int overhead() {
        return Aead.TAG + 1;
      }
    };
  }
}
