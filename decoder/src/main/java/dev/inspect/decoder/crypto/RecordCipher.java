package dev.inspect.decoder.crypto;

/** Opens the TLS records that one side sends under one key. */
public interface RecordCipher {
  /**
   * Decrypts a record and returns its length, or -1 if it is not authentic. In TLS 1.3 it still
   * ends in its true type and its padding.
   *
   * @param header the record's five bytes before {@code at}
   * @param plain where the plaintext goes; as long as the record, at least
   */
  int open(long sequence, byte[] header, byte[] data, int at, int end, byte[] plain);

  /** How much longer a record is than its content, or -1 if that varies. */
  int overhead();

  /** RFC 8446, section 5.2. */
  static RecordCipher tls13(CipherSuite suite, byte[] secret) {
    Aead aead = Aead.of(suite, secret, "");
    return new RecordCipher() {
      @Override
      public int open(long sequence, byte[] header, byte[] data, int at, int end, byte[] plain) {
        return aead.open(sequence, header, data, at, end, plain);
      }

      @Override
      public int overhead() {
        return Aead.TAG + 1;
      }
    };
  }
}
