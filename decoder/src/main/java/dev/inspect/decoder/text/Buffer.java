package dev.inspect.decoder.text;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A reused run of output bytes. Nothing here escapes: it is for text that we made ourselves. */
public final class Buffer {
  static final VarHandle SHORT =
      MethodHandles.byteArrayViewVarHandle(short[].class, ByteOrder.LITTLE_ENDIAN);
  static final VarHandle LONG =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  static final byte[] HEX = "0123456789abcdef".getBytes(US_ASCII);

  /** Both hex digits of each byte value, to be stored through {@link #SHORT}. */
  static final short[] HEX_PAIRS = new short[256];

  /** The numbers that most fields hold, packed by {@link #pack}. */
  static final long[] SMALL = new long[1024];

  /** Each number below 1,000 as three digits. */
  private static final int[] TRIPLES = new int[1000];

  private static final long SPACES = 0x2020_2020_2020_2020L;
  private static final long ZEROS = 0x3030_3030_3030_3030L;
  private static final int EIGHT_DIGITS = 100_000_000;

  static {
    for (int i = 0; i < HEX_PAIRS.length; i++) {
      HEX_PAIRS[i] = (short) (HEX[i >> 4] | HEX[i & 15] << 8);
    }
    for (int i = 0; i < SMALL.length; i++) {
      SMALL[i] = append(i < 10 ? 0 : SMALL[i / 10], HEX[i % 10], 1);
    }
    for (int i = 0; i < TRIPLES.length; i++) {
      TRIPLES[i] = HEX[i / 100] | HEX[i / 10 % 10] << 8 | HEX[i % 10] << 16;
    }
  }

  byte[] bytes;
  int size;
  private @Nullable Ipv6Texts texts;
  private int addresses;

  public Buffer() {
    this(256);
  }

  public Buffer(int capacity) {
    bytes = new byte[capacity];
  }

  public int size() {
    return size;
  }

  public void clear() {
    size = 0;
  }

  /** Makes room for {@code count} more bytes, and returns the array to write them in. */
  byte[] reserve(int count) {
    if (bytes.length - size < count) {
      grow(count);
    }
    return bytes;
  }

  private void grow(int count) {
    bytes = Arrays.copyOf(bytes, Math.max(size + count, bytes.length + bytes.length / 2));
  }

  public Buffer put(char ascii) {
    reserve(1)[size++] = (byte) ascii;
    return this;
  }

  public Buffer put(byte[] data) {
    return put(data, 0, data.length);
  }

  public Buffer put(byte[] data, int at, int length) {
    System.arraycopy(data, at, reserve(length), size, length);
    size += length;
    return this;
  }

  public Buffer ascii(String text) {
    // These are a few characters, for which a loop beats a call to copy them.
    byte[] out = reserve(text.length());
    int start = size;
    for (int i = 0; i < text.length(); i++) {
      out[start + i] = (byte) text.charAt(i);
    }
    size = start + text.length();
    return this;
  }

  public Buffer spaces(int count) {
    // Two words are always written, so that the usual padding takes no branch on its width.
    byte[] out = reserve(Math.max(count, 0) + 2 * Long.BYTES);
    LONG.set(out, size, SPACES);
    LONG.set(out, size + Long.BYTES, SPACES);
    for (int i = 2 * Long.BYTES; i < count; i += Long.BYTES) {
      LONG.set(out, size + i, SPACES);
    }
    size += Math.max(count, 0);
    return this;
  }

  /** Puts up to seven ASCII characters in the low bytes of a word, and their count in the top. */
  static long pack(String form) {
    byte[] bytes = form.getBytes(US_ASCII);
    long packed = (long) bytes.length << 56;
    for (int i = 0; i < bytes.length; i++) {
      packed |= (long) bytes[i] << (8 * i);
    }
    return packed;
  }

  /** Adds the first {@code count} characters of a little-endian word to what {@link #pack} made. */
  static long append(long packed, long more, int count) {
    return packed + (more << (8 * (packed >>> 56))) + ((long) count << 56);
  }

  /** Writes what {@link #pack} made. */
  Buffer packed(long packed) {
    return word(packed, (int) (packed >>> 56));
  }

  /** Writes the first {@code count} bytes, at most eight, of a little-endian word. */
  Buffer word(long word, int count) {
    LONG.set(reserve(Long.BYTES), size, word);
    size += count;
    return this;
  }

  public Buffer number(long value) {
    if (value >= 0 && value < SMALL.length) {
      return packed(SMALL[(int) value]);
    }
    if (value < 0 || value >= EIGHT_DIGITS) {
      return wideNumber(value);
    }
    long digits = eightDigits((int) value);
    int zeros = Long.numberOfTrailingZeros(digits | 1L << 56) >> 3;
    return word((digits | ZEROS) >>> (8 * zeros), Long.BYTES - zeros);
  }

  private Buffer wideNumber(long value) {
    if (value < 0) {
      return ascii(Long.toString(value));
    }
    return number(value / EIGHT_DIGITS).digits((int) (value % EIGHT_DIGITS), 8);
  }

  /** Spreads a number over the bytes of a word, by halves, so that nothing branches on its size. */
  private static long eightDigits(int value) {
    long fours = value / 10_000 | (long) (value % 10_000) << 32;
    long hundreds = ((fours * 10_486) >>> 20) & 0x7f_0000_007fL;
    long twos = hundreds | (fours - hundreds * 100) << 16;
    long tens = ((twos * 103) >>> 10) & 0x000f_000f_000f_000fL;
    return tens | (twos - tens * 10) << 8;
  }

  public static int digitCount(int value) {
    if (value >= 10_000) {
      return 4 + digitCount(value / 10_000);
    }
    return 1 + ((9 - value) >>> 31) + ((99 - value) >>> 31) + ((999 - value) >>> 31);
  }

  /** Writes a number below a million as six digits. */
  Buffer sixDigits(int value) {
    return word(TRIPLES[value / 1000] | (long) TRIPLES[value % 1000] << 24, 6);
  }

  /** Writes the last {@code width} decimal digits of a value that is not negative. */
  public Buffer digits(int value, int width) {
    if (width > Long.BYTES) {
      return digits(value / EIGHT_DIGITS, width - Long.BYTES).digits(value, Long.BYTES);
    }
    return word((eightDigits(value % EIGHT_DIGITS) | ZEROS) >>> (8 * (Long.BYTES - width)), width);
  }

  /** Writes nanoseconds as seconds with {@code decimals} (1 to 9) digits after the point. */
  public Buffer seconds(long nanos, int decimals) {
    if (nanos < 0) {
      put('-');
    }
    int fraction = (int) Math.abs(nanos % 1_000_000_000);
    number(Math.abs(nanos / 1_000_000_000)).put('.').digits(fraction, 9);
    size -= 9 - decimals;
    return this;
  }

  /** Writes the last {@code width} hex digits of a value. */
  public Buffer hex(int value, int width) {
    byte[] out = reserve(width);
    for (int i = 0; i < width; i++) {
      out[size + i] = HEX[(value >>> (4 * (width - 1 - i))) & 15];
    }
    size += width;
    return this;
  }

  public Buffer hex(byte[] data, int at, int length) {
    byte[] out = reserve(2 * length);
    int start = size;
    for (int i = 0; i < length; i++) {
      SHORT.set(out, start + 2 * i, HEX_PAIRS[data[at + i] & 0xff]);
    }
    size += 2 * length;
    return this;
  }

  /** A buffer that gets many addresses starts to remember their text. */
  void ipv6(byte[] data, int at) {
    if (texts != null) {
      texts.write(this, data, at);
      return;
    }
    Addresses.ipv6(this, data, at);
    texts = ++addresses > 100 ? new Ipv6Texts() : null;
  }

  @Override
  public String toString() {
    return new String(bytes, 0, size, UTF_8);
  }

  /** The array that holds the first {@link #size} bytes, until the next write. */
  public byte[] array() {
    return bytes;
  }

  /** Takes back what was written after the first {@code newSize} bytes. */
  public Buffer truncate(int newSize) {
    size = newSize;
    return this;
  }

  /** Takes back the last byte if it is this character, and says whether it was. */
  public boolean takeBack(char last) {
    boolean found = size > 0 && bytes[size - 1] == last;
    size -= found ? 1 : 0;
    return found;
  }

  /** Writes the first {@code count} bytes, at most sixteen, of two little-endian words. */
  Buffer words(long first, long second, int count) {
    byte[] out = reserve(2 * Long.BYTES);
    LONG.set(out, size, first);
    LONG.set(out, size + Long.BYTES, second);
    size += count;
    return this;
  }
}
