package dev.inspect.capture.file;

/**
 * Hears what a pcapng file holds besides frames. It is called on the reading thread, before the
 * frames that follow in the file. All that it is given is untrusted.
 */
public interface PcapngListener {
  /** The type of secrets that are the text of an SSLKEYLOGFILE. */
  int TLS_KEY_LOG = 0x544c534b;

  /** A comment on a section, which Wireshark calls the capture's comment. */
  default void sectionComment(String comment) {}

  /** The content of a decryption secrets block. The listener may keep the array, unchanged. */
  default void secrets(int type, byte[] secrets) {}

  /** A block of host names for addresses, which is not read. */
  default void nameResolution() {}
}
