package dev.inspect.decoder.protocol.http;

import dev.inspect.decoder.memory.Footprint;
import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Scan;
import java.util.Arrays;

/**
 * HPACK's dynamic table, packed into two arrays. Every idle connection keeps two, and Netty's takes
 * five objects for an entry, and does not say how many it holds.
 */
final class HpackTable {
  /** What an entry counts as beside its bytes (RFC 7541, 4.1). */
  static final int ENTRY_SIZE = 32;

  private static final byte[] NO_BYTES = {};
  private static final int[] NO_ENTRIES = {0};

  private final Account account;
  private byte[] bytes = NO_BYTES;

  /** Where each name and each value starts, oldest first, and then where the last ends. */
  private int[] starts = NO_ENTRIES;

  /** The part of {@link #starts} that is in use. */
  private int first;

  private int last;
  private int capacity;
  private int charged;

  HpackTable(Account account, int capacity) {
    this.account = account;
    this.capacity = capacity;
  }

  int count() {
    return (last - first) / 2;
  }

  /** The name or the value of an entry. The newest has the age 0. */
  String entry(int age, boolean value) {
    int index = last - 2 * age - (value ? 1 : 2);
    return Scan.string(bytes, starts[index], starts[index + 1]);
  }

  void resize(int size) {
    capacity = size;
    evict(size);
  }

  private void evict(int room) {
    while (first < last && starts[last] - starts[first] + ENTRY_SIZE * count() > room) {
      first += 2;
    }
  }

  void add(byte[] name, byte[] value) {
    int length = name.length + value.length;
    evict(capacity - length - ENTRY_SIZE);
    if (length + ENTRY_SIZE > capacity) {
      return;
    }
    if (length > bytes.length - starts[last] || last + 2 >= starts.length) {
      compact(length);
    }
    append(name);
    append(value);
  }

  private void append(byte[] text) {
    System.arraycopy(text, 0, bytes, starts[last], text.length);
    starts[last + 1] = starts[last] + text.length;
    last++;
  }

  /** Drops what was evicted, and leaves room for an entry and an eighth more. */
  private void compact(int length) {
    int base = starts[first];
    int size = starts[last] - base + length;
    int places = last - first + 3;
    bytes = Arrays.copyOfRange(bytes, base, base + size + size / 8);
    starts = Arrays.copyOfRange(starts, first, first + places + places / 8);
    last -= first;
    first = 0;
    for (int i = 0; i <= last; i++) {
      starts[i] -= base;
    }
    charge((int) (Footprint.array(bytes.length) + Footprint.array(4L * starts.length)));
  }

  private void charge(int cost) {
    account.chargeState(cost - charged);
    charged = cost;
  }

  void close() {
    charge(0);
  }
}
