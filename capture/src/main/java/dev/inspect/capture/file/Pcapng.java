package dev.inspect.capture.file;

/**
 * The numbers of pcapng (draft-ietf-opsawg-pcapng). A block is {@code | type | length | body |
 * length |}.
 */
final class Pcapng {
  static final int SECTION = 0x0a0d0d0a;
  static final int INTERFACE = 1;
  static final int OBSOLETE_PACKET = 2;
  static final int SIMPLE_PACKET = 3;
  static final int NAME_RESOLUTION = 4;
  static final int ENHANCED_PACKET = 6;
  static final int DECRYPTION_SECRETS = 10;
  static final int BYTE_ORDER = 0x1a2b3c4d;

  static final int END_OF_OPTIONS = 0;
  static final int COMMENT = 1;
  static final int NAME = 2;
  static final int DESCRIPTION = 3;
  static final int APPLICATION = 4;
  static final int RESOLUTION = 9;
  static final int OFFSET = 14;

  /** How many interfaces one section may have. */
  static final int MAX_INTERFACES = 16_384;

  /** How much text is kept of the comments on one file's sections and interfaces together. */
  static final int MAX_HEADER_COMMENTS = 1 << 20;

  private Pcapng() {}

  static int padded(int length) {
    return (length + 3) & ~3;
  }
}
