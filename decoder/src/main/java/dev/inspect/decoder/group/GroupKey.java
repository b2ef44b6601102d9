package dev.inspect.decoder.group;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.record.NoFields;
import dev.inspect.decoder.text.Reals;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The values that make a group, end to end: {@code | sort 1 | length 2 | bytes |} each. They are
 * given to it as to any visitor. Numbers are stored so that their bytes sort as they do.
 */
public final class GroupKey extends NoFields implements Comparable<GroupKey> {
  /** The most bytes of one value. Longer ones that start alike are one group. */
  public static final int MAX_VALUE = 1024;

  private static final int HEAD = 3;
  private static final byte NUMBER = 1;
  private static final byte REAL = 2;
  private static final byte DURATION = 3;
  private static final byte TIME = 4;
  private static final byte FLAG = 5;
  private static final byte IPV4 = 6;
  private static final byte IPV6 = 7;
  private static final byte MAC = 8;
  private static final byte TEXT = 9;
  private static final byte BYTES = 10;
  private static final byte ABSENT = 11;
  private static final byte[] ELLIPSIS = {'.', '.', '.'};

  private byte[] bytes;
  private int size;

  public GroupKey() {
    bytes = new byte[64];
  }

  /** Returns a key that stays as it is. */
  GroupKey(GroupKey other) {
    bytes = Arrays.copyOf(other.bytes, other.size);
    size = other.size;
  }

  public int size() {
    return size;
  }

  /** Takes back the values after the first {@code newSize} bytes. */
  public void truncate(int newSize) {
    size = newSize;
  }

  /** Starts a value, and returns where its bytes go. */
  private int open(byte sort, int length) {
    if (bytes.length - size < HEAD + length) {
      bytes = Arrays.copyOf(bytes, 2 * (size + HEAD + length));
    }
    bytes[size] = sort;
    bytes[size + 1] = (byte) (length >> 8);
    bytes[size + 2] = (byte) length;
    size += HEAD + length;
    return size - length;
  }

  private void put(byte sort, long value) {
    int at = open(sort, Long.BYTES);
    for (int i = 0; i < Long.BYTES; i++) {
      bytes[at + i] = (byte) ((value ^ Long.MIN_VALUE) >> (56 - 8 * i));
    }
  }

  private void put(byte sort, byte[] data, int at, int length) {
    int kept = Math.min(length, MAX_VALUE);
    int to = open(sort, kept);
    System.arraycopy(data, at, bytes, to, kept);
    if (kept < length && sort == TEXT) {
      System.arraycopy(ELLIPSIS, 0, bytes, size - ELLIPSIS.length, ELLIPSIS.length);
    }
  }

  /** Takes the place of a value that the record lacks. */
  public void absent() {
    var unused = open(ABSENT, 0);
  }

  @Override
  public void number(Field field, long value) {
    put(NUMBER, value);
  }

  @Override
  public void real(Field field, double value) {
    put(REAL, Reals.pack(value));
  }

  @Override
  public void duration(Field field, long nanos) {
    put(DURATION, nanos);
  }

  @Override
  public void time(Field field, long nanos) {
    put(TIME, nanos);
  }

  @Override
  public void flag(Field field, boolean value) {
    put(FLAG, value ? 1 : 0);
  }

  @Override
  public void ip(Field field, byte[] data, int at, int length) {
    put(length == 4 ? IPV4 : IPV6, data, at, length);
  }

  @Override
  public void mac(Field field, byte[] data, int at, int length) {
    put(MAC, data, at, length);
  }

  @Override
  public void text(Field field, byte[] data, int at, int length) {
    put(TEXT, data, at, length);
  }

  @Override
  public void text(Field field, String value) {
    byte[] text = value.getBytes(UTF_8);
    put(TEXT, text, 0, text.length);
  }

  @Override
  public void bytes(Field field, byte[] data, int at, int length) {
    put(BYTES, data, at, length);
  }

  private int start(int index) {
    int at = 0;
    for (int i = 0; i < index; i++) {
      at += HEAD + Wire.u16(bytes, at + 1);
    }
    return at;
  }

  boolean has(int index) {
    return bytes[start(index)] != ABSENT;
  }

  /** Gives one of its values, unless that is absent. */
  void describe(int index, Field field, FieldVisitor out) {
    int at = start(index) + HEAD;
    int length = Wire.u16(bytes, at - 2);
    byte sort = bytes[at - HEAD];
    long number = sort <= FLAG ? Wire.i64(bytes, at) ^ Long.MIN_VALUE : 0;
    switch (sort) {
      case NUMBER -> out.number(field, number);
      case REAL -> out.real(field, Reals.unpack(number));
      case DURATION -> out.duration(field, number);
      case TIME -> out.time(field, number);
      case FLAG -> out.flag(field, number != 0);
      case IPV4, IPV6 -> out.ip(field, bytes, at, length);
      case MAC -> out.mac(field, bytes, at, length);
      case TEXT -> out.text(field, bytes, at, length);
      case BYTES -> out.bytes(field, bytes, at, length);
      default -> {}
    }
  }

  /** Orders two keys by one of their values. */
  int compare(GroupKey other, int index) {
    return compareAt(start(index), other, other.start(index));
  }

  private int compareAt(int at, GroupKey other, int theirs) {
    if (bytes[at] != other.bytes[theirs]) {
      return bytes[at] - other.bytes[theirs];
    }
    return Arrays.compareUnsigned(
        bytes,
        at + HEAD,
        at + HEAD + Wire.u16(bytes, at + 1),
        other.bytes,
        theirs + HEAD,
        theirs + HEAD + Wire.u16(other.bytes, theirs + 1));
  }

  /** Value by value. It also keeps crafted keys with one hash from costing more than a tree. */
  @Override
  public int compareTo(GroupKey other) {
    for (int at = 0; at < Math.min(size, other.size); at += HEAD + Wire.u16(bytes, at + 1)) {
      int order = compareAt(at, other, at);
      if (order != 0) {
        return order;
      }
    }
    return size - other.size;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof GroupKey key && Arrays.equals(bytes, 0, size, key.bytes, 0, key.size);
  }

  @Override
  public int hashCode() {
    int hash = 0;
    for (int i = 0; i < size; i++) {
      hash = 257 * hash + bytes[i];
    }
    return hash;
  }
}
