package dev.inspect.decoder.text;

/**
 * Makes hostile bytes safe to show. Controls (C0, DEL, C1), invisible format characters (the bidi
 * controls among them), line separators and bytes that are not UTF-8 all become escapes.
 */
public final class Escapes {
  private static final long ONES = 0x0101_0101_0101_0101L;
  private static final long HIGH_BITS = 0x8080_8080_8080_8080L;

  /** From the accented Latin letters to Hebrew no character is hidden, and each takes two bytes. */
  private static final int FIRST_LETTER = 0xc0;

  private static final int LAST_LETTER = 0x5ff;

  /** Each byte's form, packed by {@link Buffer#pack}. */
  private static final long[] ONE_LINE = new long[256];

  private static final long[] LINES;
  private static final long[] CELL;
  private static final long[] JSON = new long[256];

  // Every run starts with this, so it makes no strings.
  static {
    long hex = Buffer.pack("\\x");
    long jsonHex = Buffer.pack("\\\\x");
    long unicode = Buffer.pack("\\u00");
    for (int b = 0; b < 256; b++) {
      boolean plain = b >= ' ' && b < 0x7f;
      ONE_LINE[b] = plain ? Buffer.append(0, b, 1) : Buffer.append(hex, Buffer.HEX_PAIRS[b], 2);
      JSON[b] =
          plain ? ONE_LINE[b] : Buffer.append(b < 0x80 ? unicode : jsonHex, Buffer.HEX_PAIRS[b], 2);
    }
    JSON['"'] = Buffer.pack("\\\"");
    for (int i = 0; i < 4; i++) {
      char named = "\n\r\t\\".charAt(i);
      ONE_LINE[named] = Buffer.append(Buffer.pack("\\"), "nrt\\".charAt(i), 1);
      JSON[named] = ONE_LINE[named];
    }
    LINES = ONE_LINE.clone();
    LINES['\t'] = Buffer.pack("\t");
    LINES['\n'] = Buffer.pack("\n");
    CELL = LINES.clone();
    CELL['\\'] = Buffer.pack("\\");
  }

  private Escapes() {}

  /** Returns text that is safe on one line of a terminal. Backslashes stay single. */
  public static String oneLine(String text) {
    Buffer out = new Buffer();
    byte[] bytes = Utf8.encode(text.replace("\n", "\\n"));
    cell(out, bytes, 0, bytes.length);
    return out.toString();
  }

  /**
   * Escapes for one line of a terminal, until about {@code budget} bytes are written.
   *
   * @return where in {@code data} it stopped
   */
  public static int oneLine(Buffer out, byte[] data, int at, int end, int budget) {
    return escape(ONE_LINE, out, data, at, end, budget);
  }

  /** Escapes for a terminal, keeping tabs and line feeds. */
  public static void lines(Buffer out, byte[] data, int at, int end) {
    escapeAll(LINES, out, data, at, end);
  }

  /** As {@link #lines}, but backslashes stay single, so that JSON and paths read as they are. */
  public static void cell(Buffer out, byte[] data, int at, int end) {
    escapeAll(CELL, out, data, at, end);
  }

  /** Escapes for the inside of a JSON string. A byte that is not UTF-8 reads as in a terminal. */
  public static void json(Buffer out, byte[] data, int at, int end) {
    escapeAll(JSON, out, data, at, end);
  }

  /** Escapes only the bytes that are not UTF-8, which gives the text that {@link #json} holds. */
  public static void strays(Buffer out, byte[] data, int at, int end) {
    for (int i = at; i < end; ) {
      int codePoint = Utf8.codePoint(data, i, end);
      if (codePoint < 0) {
        out.ascii("\\x").hex(data, i++, 1);
      } else {
        out.put(data, i, Utf8.length(codePoint));
        i += Utf8.length(codePoint);
      }
    }
  }

  /**
   * As {@link #json}, but gives up and returns false at a byte that is not UTF-8. It has no budget
   * to keep, so it takes ASCII eight bytes at a time with no branch between them.
   */
  public static boolean strictJson(Buffer out, byte[] data, int at, int end) {
    for (int i = at; i < end; ) {
      byte[] bytes = out.reserve(8 * Long.BYTES);
      int size = out.size;
      long word =
          data.length - i >= Long.BYTES ? (long) Buffer.LONG.get(data, i) : data[i] | -1L << 8;
      int ascii = Math.min(end - i, Long.numberOfTrailingZeros(word & HIGH_BITS) >> 3);
      if (plainBytes(word, ONES * '"') == Long.BYTES && ascii == Long.BYTES) {
        Buffer.LONG.set(bytes, size, word);
        size += Long.BYTES;
      } else {
        for (int k = 0; k < Long.BYTES; k++, word >>>= 8) {
          long form = JSON[(int) word & 0xff];
          Buffer.LONG.set(bytes, size, form);
          size += (int) (form >>> 56) & (k - ascii) >> 31;
        }
      }
      out.size = size;
      i += ascii;
      if (ascii < Long.BYTES && i < end && data[i] < 0) {
        int codePoint = Utf8.codePoint(data, i, end);
        if (codePoint < 0) {
          return false;
        }
        character(out, data, i, codePoint, true);
        i += Utf8.length(codePoint);
      }
    }
    return true;
  }

  private static void escapeAll(long[] forms, Buffer out, byte[] data, int at, int end) {
    for (int i = at; i < end; ) {
      i = escape(forms, out, data, i, end, 4096);
    }
  }

  /**
   * Goes a word at a time, since a branch for each byte would often be mispredicted: a plain word
   * is copied, and any other goes through the table, as far as what may be a UTF-8 character.
   */
  private static int escape(long[] forms, Buffer out, byte[] data, int at, int end, int budget) {
    // The slack takes the last step, which may be a pair of surrogates.
    byte[] bytes = out.reserve(budget + 32);
    long quotes = ONES * (forms == JSON ? '"' : '\\');
    int size = out.size;
    int full = size + budget;
    int i = at + plainWords(bytes, size, data, at, Math.min(end - at, budget), quotes);
    size += i - at;
    while (i < end && size < full) {
      int simple = 0;
      if (data.length - i > Long.BYTES) {
        long word = (long) Buffer.LONG.get(data, i);
        int count = Math.min(Math.min(end - i, full - size), Long.BYTES);
        int plain = Math.min(count, plainBytes(word, quotes));
        if (plain == count || isLetterPair(data, i + plain, end)) {
          int taken = plain == count ? count : plain + 2;
          Buffer.LONG.set(bytes, size, word);
          bytes[size + taken - 1] = data[i + taken - 1];
          size += taken;
          i += taken;
          continue;
        }
        simple = Math.min(count, bytesBeforeCharacter(word, data[i + Long.BYTES]));
      }
      int codePoint = simple == 0 ? Utf8.codePoint(data, i, end) : -1;
      if (codePoint >= 0x80) {
        out.size = size;
        character(out, data, i, codePoint, forms == JSON);
        size = out.size;
        i += Utf8.length(codePoint);
        continue;
      }
      int stop = i + simple;
      do {
        long form = forms[data[i++] & 0xff];
        Buffer.LONG.set(bytes, size, form);
        size += (int) (form >>> 56);
      } while (i < stop && size < full);
    }
    out.size = size;
    return i;
  }

  /** Whether a character from {@link #FIRST_LETTER} to {@link #LAST_LETTER} starts here. */
  private static boolean isLetterPair(byte[] data, int at, int end) {
    int high = ((data[at] & 0xff) - 0xc0) << 6;
    return high >= FIRST_LETTER
        && high <= LAST_LETTER
        && (data[at + 1] & 0xc0) == 0x80
        && at + 1 < end;
  }

  /** Copies as many whole words as are plain, and returns how many bytes that was. */
  private static int plainWords(byte[] to, int size, byte[] data, int at, int most, long quotes) {
    int done = 0;
    for (; done <= most - Long.BYTES; done += Long.BYTES) {
      long word = (long) Buffer.LONG.get(data, at + done);
      if (plainBytes(word, quotes) < Long.BYTES) {
        break;
      }
      Buffer.LONG.set(to, size + done, word);
    }
    return done;
  }

  /** Counts the leading bytes of a word that are printable ASCII, backslashes and quotes aside. */
  private static int plainBytes(long word, long quotes) {
    long control = word - ONES * ' ';
    long quote = (word ^ quotes) - ONES;
    long backslash = (word ^ ONES * '\\') - ONES;
    long special = word | (word + ONES) | control | quote | backslash;
    return Long.numberOfTrailingZeros(special & HIGH_BITS) >> 3;
  }

  /** Counts the bytes of a word before the first 11xxxxxx that has 10xxxxxx after it. */
  private static int bytesBeforeCharacter(long word, byte next) {
    long after = word >>> 8 | (long) next << 56;
    return Long.numberOfTrailingZeros(word & word << 1 & after & ~(after << 1) & HIGH_BITS) >> 3;
  }

  private static void character(Buffer out, byte[] data, int at, int codePoint, boolean json) {
    if (!isHidden(codePoint)) {
      for (int i = 0; i < Utf8.length(codePoint); i++) {
        out.put((char) data[at + i]);
      }
    } else if (Character.isBmpCodePoint(codePoint)) {
      out.ascii("\\u").hex(codePoint, 4);
    } else if (json) {
      out.ascii("\\u").hex(Character.highSurrogate(codePoint), 4);
      out.ascii("\\u").hex(Character.lowSurrogate(codePoint), 4);
    } else {
      out.ascii("\\U").hex(codePoint, 8);
    }
  }

  private static boolean isHidden(int codePoint) {
    // The look-up is slow.
    if (codePoint >= FIRST_LETTER && codePoint <= LAST_LETTER) {
      return false;
    }
    int type = Character.getType(codePoint);
    return type == Character.CONTROL
        || type == Character.FORMAT
        || type == Character.LINE_SEPARATOR
        || type == Character.PARAGRAPH_SEPARATOR;
  }
}
