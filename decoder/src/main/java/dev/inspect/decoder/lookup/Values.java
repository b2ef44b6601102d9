package dev.inspect.decoder.lookup;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.text.Reals;
import java.util.Arrays;

/** The values that one name has in one record: none, one or several. It is reused. */
public final class Values {
  private static final byte[] EMPTY = new byte[0];

  /** One value, valid until its list is cleared. */
  public static final class Item {
    private ValueType type = ValueType.OBJECT;
    private long number;
    private byte[] data = EMPTY;
    private int at;
    private int length;
    private int layer;

    public ValueType type() {
      return type;
    }

    public long number() {
      return number;
    }

    public byte[] data() {
      return data;
    }

    public int at() {
      return at;
    }

    public int length() {
      return length;
    }

    /** Which header of its kind it is from, from 1 for the outermost. */
    public int layer() {
      return layer;
    }

    public boolean isSame(Item other) {
      return type == other.type
          && (type.hasBytes()
              ? Arrays.equals(data, at, at + length, other.data, other.at, other.at + other.length)
              : number == other.number);
    }

    /** Its bytes as text. */
    public String text() {
      return new String(data, at, length, UTF_8);
    }

    /** Gives the value to a visitor, under a field of the caller's. */
    public void describe(Field field, FieldVisitor out) {
      switch (type) {
        case NUMBER -> out.number(field, number);
        case REAL -> out.real(field, Reals.unpack(number));
        case DURATION -> out.duration(field, number);
        case TIME -> out.time(field, number);
        case FLAG -> out.flag(field, number != 0);
        case IPV4, IPV6 -> out.ip(field, data, at, length);
        case MAC -> out.mac(field, data, at, length);
        case TEXT -> out.text(field, data, at, length);
        case BYTES -> out.bytes(field, data, at, length);
        case OBJECT -> out.flag(field, true);
      }
    }
  }

  private Item[] items = {new Item()};
  private int count;
  private int layer = 1;
  private byte[] scratch = EMPTY;
  private int used;

  public int count() {
    return count;
  }

  public Item get(int index) {
    return items[index];
  }

  /** Empties the list, and returns it. */
  public Values clear() {
    count = 0;
    used = 0;
    layer = 1;
    return this;
  }

  /** Starts the values of the next header of the same kind. */
  void nextLayer() {
    layer++;
  }

  /** How many headers the values were looked for in. */
  public int layers() {
    return Math.max(1, layer - 1);
  }

  private Item next(ValueType type) {
    if (count == items.length) {
      items = Arrays.copyOf(items, 2 * count);
      for (int i = count; i < items.length; i++) {
        items[i] = new Item();
      }
    }
    Item item = items[count++];
    item.type = type;
    item.layer = layer;
    return item;
  }

  public void add(ValueType type, long number) {
    next(type).number = number;
  }

  /** Adds bytes that outlast the list's use. */
  public void add(ValueType type, byte[] data, int at, int length) {
    Item item = next(type);
    item.data = data;
    item.at = at;
    item.length = length;
  }

  public void add(Item other) {
    add(other.type, other.data, other.at, other.length);
    items[count - 1].number = other.number;
  }

  public void addText(String text) {
    byte[] bytes = text.getBytes(UTF_8);
    add(ValueType.TEXT, bytes, 0, bytes.length);
  }

  /** Adds a value with room for {@code length} bytes, which the caller is to fill. */
  public Item reserve(ValueType type, int length) {
    if (scratch.length - used < length) {
      // Earlier values keep the array that they are in.
      scratch = new byte[Math.max(length, 2 * used + 64)];
      used = 0;
    }
    add(type, scratch, used, length);
    used += length;
    return items[count - 1];
  }

  /** Adds a copy of bytes that will not last. */
  public void copy(ValueType type, byte[] data, int at, int length) {
    Item item = reserve(type, length);
    System.arraycopy(data, at, item.data, item.at, length);
  }
}
