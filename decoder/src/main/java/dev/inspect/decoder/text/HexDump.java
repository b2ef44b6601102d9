package dev.inspect.decoder.text;

/** The rows of a hex dump: {@code 0000 48 65 6c 6c 6f 20 57 6f 72 6c 64 Hello World}. */
public final class HexDump {
  public static final int ROW = 16;

  /** Where a row's characters start: three columns a byte, and a wider gap before each half. */
  private static final int CHARACTERS = 3 * ROW + 4;

  private static final byte[] SHOWN = new byte[256];

  static {
    for (int b = 0; b < SHOWN.length; b++) {
      SHOWN[b] = (byte) (b >= ' ' && b < 0x7f ? b : '.');
    }
  }

  private HexDump() {}

  /** Writes a row's offset, as wide as the dump's {@code end} needs. */
  public static void offset(Buffer out, long offset, long end) {
    if (end > 1L << 32) {
      out.hex((int) (offset >>> 32), 4);
    }
    out.hex((int) offset, end > 1 << 16 ? 8 : 4);
  }

  public static void row(Buffer out, byte[] data, int at, int count) {
    int start = out.size;
    byte[] bytes = out.spaces(CHARACTERS + count).bytes;
    for (int i = 0; i < count; i++) {
      int b = data[at + i] & 0xff;
      Buffer.SHORT.set(bytes, start + 2 + 3 * i + (i >> 3), Buffer.HEX_PAIRS[b]);
      bytes[start + CHARACTERS + i] = SHOWN[b];
    }
  }

  /** The character that stands for a byte beside its hex. */
  public static char shown(byte b) {
    return (char) SHOWN[b & 0xff];
  }
}
