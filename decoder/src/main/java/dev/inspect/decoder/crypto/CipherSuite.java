package dev.inspect.decoder.crypto;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the suites that we can open are made of. How they agreed on a secret does not matter. */
public enum CipherSuite {
  AES_128_GCM(Mode.GCM, 16, 32, 0),
  AES_256_GCM(Mode.GCM, 32, 48, 0),
  CHACHA20_POLY1305(Mode.CHACHA, 32, 32, 0),
  AES_128_CBC_SHA(Mode.CBC, 16, 32, 20),
  AES_256_CBC_SHA(Mode.CBC, 32, 32, 20),
  AES_128_CBC_SHA256(Mode.CBC, 16, 32, 32),
  AES_256_CBC_SHA256(Mode.CBC, 32, 32, 32),
  AES_256_CBC_SHA384(Mode.CBC, 32, 48, 48);

  enum Mode {
    GCM,
    CHACHA,
    CBC
  }

  /** Those of TLS 1.3, to try on early data, which is sent before a suite is named. */
  public static final List<CipherSuite> TLS_13 =
      List.of(AES_128_GCM, AES_256_GCM, CHACHA20_POLY1305);

  final Mode mode;
  final int keyLength;
  final int hashLength;
  final int macLength;

  CipherSuite(Mode mode, int keyLength, int hashLength, int macLength) {
    this.mode = mode;
    this.keyLength = keyLength;
    this.hashLength = hashLength;
    this.macLength = macLength;
  }

  /** How long its secrets are in TLS 1.3. */
  public int secretLength() {
    return hashLength;
  }

  /** Returns a suite of TLS 1.3 by its number, or null if we lack it. */
  public static @Nullable CipherSuite ofTls13(int number) {
    return number >= 0x1301 && number <= 0x1303 ? TLS_13.get(number - 0x1301) : null;
  }

  /** Returns a suite of TLS 1.2 by its number, or null if we lack it. */
  public static @Nullable CipherSuite ofTls12(int number) {
    return switch (number) {
      case 0x9c, 0x9e, 0xa0, 0xa2, 0xa4, 0xa6, 0xa8, 0xaa, 0xac -> AES_128_GCM;
      case 0xc02b, 0xc02d, 0xc02f, 0xc031, 0xd001 -> AES_128_GCM;
      case 0x9d, 0x9f, 0xa1, 0xa3, 0xa5, 0xa7, 0xa9, 0xab, 0xad -> AES_256_GCM;
      case 0xc02c, 0xc02e, 0xc030, 0xc032, 0xd002 -> AES_256_GCM;
      case 0xcca8, 0xcca9, 0xccaa, 0xccab, 0xccac, 0xccad, 0xccae -> CHACHA20_POLY1305;
      case 0x2f, 0x30, 0x31, 0x32, 0x33, 0x34, 0x8c, 0x90, 0x94 -> AES_128_CBC_SHA;
      case 0xc004, 0xc009, 0xc00e, 0xc013, 0xc018, 0xc01d, 0xc01e, 0xc01f, 0xc035 ->
          AES_128_CBC_SHA;
      case 0x35, 0x36, 0x37, 0x38, 0x39, 0x3a, 0x8d, 0x91, 0x95 -> AES_256_CBC_SHA;
      case 0xc005, 0xc00a, 0xc00f, 0xc014, 0xc019, 0xc020, 0xc021, 0xc022, 0xc036 ->
          AES_256_CBC_SHA;
      case 0x3c, 0x3e, 0x3f, 0x40, 0x67, 0x6c, 0xae, 0xb2, 0xb6 -> AES_128_CBC_SHA256;
      case 0xc023, 0xc025, 0xc027, 0xc029, 0xc037 -> AES_128_CBC_SHA256;
      case 0x3d, 0x68, 0x69, 0x6a, 0x6b, 0x6d -> AES_256_CBC_SHA256;
      case 0xaf, 0xb3, 0xb7, 0xc024, 0xc026, 0xc028, 0xc02a, 0xc038 -> AES_256_CBC_SHA384;
      default -> null;
    };
  }
}
