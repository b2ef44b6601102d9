package dev.inspect.decoder.message.parse;

import dev.inspect.decoder.memory.Footprint;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Named values in the order sent, up to a limit. Names match in any case. */
public final class Headers {
  /** The most characters of names and values that one message keeps. */
  public static final int MAX_SIZE = 128 << 10;

  public static final int MAX_COUNT = 1000;

  /** This object and its list, when they are empty. */
  private static final int OVERHEAD = 136;

  private final Account account;
  private final List<String> namesAndValues = new ArrayList<>(16);
  private int size;
  private long cost;
  private long charged;
  private int dropped;

  public Headers(Account account) {
    this.account = account;
  }

  /** Adds a {@code name: value} line without its ending; an indented one continues the last. */
  public void addLine(byte[] data, int at, int end) {
    int colon = Scan.indexOf(data, at, end, ':');
    if (Scan.isSpace(data[at]) && count() > 0) {
      String more = " " + value(data, at, end);
      // Each fold copies the value, so it counts as a header would.
      if (admit(more.length() + MAX_SIZE / MAX_COUNT, 2L * more.length())) {
        namesAndValues.set(namesAndValues.size() - 1, value(count() - 1) + more);
      }
    } else if (colon < 0) {
      add(value(data, at, end), "");
    } else {
      add(value(data, at, colon), value(data, colon + 1, end));
    }
  }

  public void add(String name, String value) {
    if (admit(
        name.length() + value.length(),
        Footprint.of(name) + Footprint.of(value) + 2 * Footprint.SLOT)) {
      namesAndValues.add(name);
      namesAndValues.add(value);
    }
  }

  private boolean admit(int length, long bytes) {
    if (size + length > MAX_SIZE || count() == MAX_COUNT) {
      drop();
      return false;
    }
    size += length;
    cost += bytes;
    charged += bytes;
    account.charge(bytes);
    return true;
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
    return namesAndValues.size() / 2;
  }

  public String name(int index) {
    return namesAndValues.get(2 * index);
  }

  /** Returns a value, without its secret if it is {@code masked}. */
  public String value(int index, boolean masked) {
    return masked ? Secrets.header(name(index), value(index)) : value(index);
  }

  /** About how many bytes of memory these hold. */
  long cost() {
    return OVERHEAD + cost;
  }

  public String value(int index) {
    return namesAndValues.get(2 * index + 1);
  }

  private static String value(byte[] data, int at, int end) {
    int start = Scan.skipSpace(data, at, end);
    return Scan.string(data, start, Scan.trimEnd(data, start, end));
  }

  public boolean has(String name) {
    for (int i = 0; i < count(); i++) {
      if (name(i).equalsIgnoreCase(name)) {
        return true;
      }
    }
    return false;
  }

  /** Returns a header's values joined by commas, or "" if there is none. */
  public String get(String name) {
    String joined = "";
    for (int i = 0; i < count(); i++) {
      if (name(i).equalsIgnoreCase(name)) {
        joined = joined.isEmpty() ? value(i) : joined + ", " + value(i);
      }
    }
    return joined;
  }

  /** As {@link #get}, in lower case. */
  public String lower(String name) {
    return get(name).toLowerCase(Locale.ROOT);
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
