package dev.inspect.decoder.text;

/** The text of recent IPv6 addresses, which is several times quicker to copy than to make. */
final class Ipv6Texts {
  private static final int SLOT_BITS = 10;
  private static final int TEXT_WORDS = 5;

  /** A slot is the address's two words, the text's length, and the text. */
  private static final int SLOT = 3 + TEXT_WORDS;

  private final long[] slots = new long[SLOT << SLOT_BITS];

  void write(Buffer out, byte[] data, int at) {
    long head = (long) Buffer.LONG.get(data, at);
    long tail = (long) Buffer.LONG.get(data, at + Long.BYTES);
    long hash = (Long.reverseBytes(tail) + Long.rotateLeft(head, 23)) * 0x9e37_79b9_7f4a_7c15L;
    int slot = SLOT * (int) (hash >>> (Long.SIZE - SLOT_BITS));
    int start = out.size;
    if (slots[slot] != head || slots[slot + 1] != tail || slots[slot + 2] == 0) {
      Addresses.ipv6(out, data, at);
      byte[] bytes = out.reserve(TEXT_WORDS * Long.BYTES);
      slots[slot] = head;
      slots[slot + 1] = tail;
      slots[slot + 2] = (long) out.size - start;
      for (int i = 0; i < TEXT_WORDS; i++) {
        slots[slot + 3 + i] = (long) Buffer.LONG.get(bytes, start + i * Long.BYTES);
      }
      return;
    }
    byte[] bytes = out.reserve(TEXT_WORDS * Long.BYTES);
    int length = (int) slots[slot + 2];
    for (int i = 0; i * Long.BYTES < length; i++) {
      Buffer.LONG.set(bytes, start + i * Long.BYTES, slots[slot + 3 + i]);
    }
    out.size = start + length;
  }
}
