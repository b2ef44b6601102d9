package dev.inspect.decoder.message.parse;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.memory.Footprint;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.text.Utf8;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;

/**
 * Named values in the order sent, up to a limit. Names match in any case. They are kept as bytes,
 * since few are ever read.
 */
public final class Headers {
  /** The most bytes of names and values that one message keeps. */
  public static final int MAX_SIZE = 128 << 10;

  public static final int MAX_COUNT = 1000;

  /** This object, when it is empty. */
  private static final int OVERHEAD = 48;

  private static final int FIRST_BYTES = 240;
  private static final int FIRST_COUNT = 10;
  private static final int[] NO_ENDS = {0};

  private final Account account;

  /** Each name and then its value, with nothing between them. */
  private byte[] bytes = Wire.NO_BYTES;

  /** A zero, and then where each name and each value ends. */
  private int[] ends = NO_ENDS;

  /** A bit for each length of name, modulo 64, by which most names are known to be absent. */
  private long lengths;

  private int count;
  private int size;
  private int charged;
  private int dropped;

  public Headers(Account account) {
    this.account = account;
  }

  /** Adds a {@code name: value} line without its ending; an indented one continues the last. */
  public void addLine(byte[] data, int at, int end) {
    int start = Scan.skipSpace(data, at, end);
    int stop = Scan.trimEnd(data, start, end);
    if (start > at && count > 0) {
      fold(data, start, stop);
      return;
    }
    int colon = Scan.indexOf(data, start, stop, ':');
    int nameEnd = colon < 0 ? stop : Scan.trimEnd(data, start, colon);
    int value = colon < 0 ? stop : Scan.skipSpace(data, colon + 1, stop);
    add(data, start, nameEnd - start, data, value, stop - value);
  }

  /** A fold counts as a header would, so that their number has a limit too. */
  private void fold(byte[] data, int at, int end) {
    if (admit(1 + end - at + MAX_SIZE / MAX_COUNT)) {
      int used = ends[2 * count];
      reserve(1 + end - at);
      bytes[used] = ' ';
      System.arraycopy(data, at, bytes, used + 1, end - at);
      ends[2 * count] += 1 + end - at;
    }
  }

  public void add(String name, String value) {
    byte[] nameBytes = Utf8.encode(name);
    byte[] valueBytes = Utf8.encode(value);
    add(nameBytes, 0, nameBytes.length, valueBytes, 0, valueBytes.length);
  }

  private void add(
      byte[] name, int nameAt, int nameLength, byte[] value, int valueAt, int valueLength) {
    if (admit(nameLength + valueLength)) {
      int used = ends[2 * count];
      reserve(nameLength + valueLength);
      System.arraycopy(name, nameAt, bytes, used, nameLength);
      System.arraycopy(value, valueAt, bytes, used + nameLength, valueLength);
      ends[2 * count + 1] = used + nameLength;
      ends[2 * count + 2] = used + nameLength + valueLength;
      lengths |= 1L << nameLength;
      count++;
    }
  }

  private boolean admit(int length) {
    if (size + length > MAX_SIZE || count == MAX_COUNT) {
      drop();
      return false;
    }
    size += length;
    return true;
  }

  /** Makes room for one more header. */
  private void reserve(int length) {
    if (bytes.length - ends[2 * count] < length || ends.length < 2 * count + 3) {
      grow(ends[2 * count] + length);
    }
  }

  private void grow(int needed) {
    int before = (int) cost();
    if (needed > bytes.length) {
      bytes = Arrays.copyOf(bytes, Math.max(needed, Math.max(FIRST_BYTES, bytes.length * 3 / 2)));
    }
    if (ends.length < 2 * count + 3) {
      ends = Arrays.copyOf(ends, 1 + 2 * Math.max(FIRST_COUNT, 2 * count));
    }
    charged += (int) cost() - before;
    account.charge(cost() - before);
  }

  /** Counts a header that was too large to keep. */
  public void drop() {
    dropped++;
    account.budget().count(Budget.Discard.HEADER);
  }

  /** Gives the memory back to the account, when nothing will keep these beyond this packet. */
  public void release() {
    account.charge(-charged);
    charged = 0;
  }

  public int dropped() {
    return dropped;
  }

  public int count() {
    return count;
  }

  public String name(int index) {
    return Scan.string(bytes, ends[2 * index], ends[2 * index + 1]);
  }

  /** Returns a value, without its secret if it is {@code masked}. */
  public String value(int index, boolean masked) {
    return masked ? Secrets.header(name(index), value(index)) : value(index);
  }

  /** About how many bytes of memory these hold. */
  public long cost() {
    return OVERHEAD
        + (ends.length == 1
            ? 0
            : Footprint.array(bytes.length) + Footprint.array(4L * ends.length));
  }

  public String value(int index) {
    return Scan.string(bytes, ends[2 * index + 1], ends[2 * index + 2]);
  }

  /** Returns the index of the next header with an ASCII name, or -1. */
  private int indexOf(String name, int from) {
    for (int i = (lengths & 1L << name.length()) == 0 ? count : from; i < count; i++) {
      if (ends[2 * i + 1] - ends[2 * i] == name.length() && isNamed(ends[2 * i], name)) {
        return i;
      }
    }
    return -1;
  }

  private boolean isNamed(int at, String name) {
    for (int i = 0; i < name.length(); i++) {
      int differs = bytes[at + i] ^ name.charAt(i);
      if (differs != 0 && (differs != 0x20 || (char) ((name.charAt(i) | 0x20) - 'a') > 'z' - 'a')) {
        return false;
      }
    }
    return true;
  }

  public boolean has(String name) {
    return indexOf(name, 0) >= 0;
  }

  /** Returns a header's values joined by commas, or "" if there is none. */
  public String get(String name) {
    String joined = "";
    for (int i = indexOf(name, 0); i >= 0; i = indexOf(name, i + 1)) {
      joined = joined.isEmpty() ? value(i) : joined + ", " + value(i);
    }
    return joined;
  }

  /** As {@link #get}, in lower case. */
  public String lower(String name) {
    String value = get(name);
    return value.isEmpty() ? value : value.toLowerCase(Locale.ROOT);
  }

  /** Gives one object with lower-case names. Cookies hold commas, so line feeds join those. */
  public void describe(Field field, boolean masked, FieldVisitor out) {
    if (!out.wants(field)) {
      return;
    }
    Map<String, String> joined = new LinkedHashMap<>();
    for (int i = 0; i < count(); i++) {
      String name = name(i).toLowerCase(Locale.ROOT);
      String before = joined.put(name, value(i, masked));
      if (before != null) {
        String between = name.equals("set-cookie") ? "\n" : name.equals("cookie") ? "; " : ", ";
        joined.put(name, before + between + value(i, masked));
      }
    }
    out.beginObject(field);
    joined.forEach(out::entry);
    out.endObject();
  }
}
