package dev.inspect.decoder.keys;

import dev.inspect.capture.Summary;
import dev.inspect.capture.Wire;
import dev.inspect.decoder.memory.Share;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Secrets by their client's random. Past its bound, those that were used or added longest ago go.
 * One array holds all of a connection's:
 *
 * <pre>
 * | label 1 | length 1 | secret ... | label 1 | ...
 * </pre>
 */
final class SecretTable {
  /** What an entry costs beside its secrets. */
  private static final int OVERHEAD = 120;

  private static final byte[] NONE = {};

  /** Being comparable keeps the map quick when a hostile log makes hashes collide. */
  record Id(long a, long b, long c, long d) implements Comparable<Id> {
    static Id of(byte[] random) {
      return new Id(
          Wire.i64(random, 0), Wire.i64(random, 8), Wire.i64(random, 16), Wire.i64(random, 24));
    }

    // A record's own two are made at run time, which would slow a short run.
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Id id && compareTo(id) == 0;
    }

    @Override
    public int hashCode() {
      return Long.hashCode(a ^ b ^ c ^ d);
    }

    @Override
    public int compareTo(Id other) {
      return a != other.a
          ? Long.compare(a, other.a)
          : b != other.b
              ? Long.compare(b, other.b)
              : c != other.c ? Long.compare(c, other.c) : Long.compare(d, other.d);
    }
  }

  private final Map<Id, byte[]> entries = new LinkedHashMap<>(16, 0.75f, true);
  private final long bound;
  private long used;
  private long version;
  private long dropped;

  /** How many lines were neither a secret nor a comment. */
  long badLines;

  SecretTable() {
    this(Share.KEYS.bytes());
  }

  SecretTable(long bound) {
    this.bound = bound;
  }

  long version() {
    return version;
  }

  /** Adds a secret, in place of any with its label. */
  void put(byte[] random, KeyLabel label, byte[] secret) {
    Id id = Id.of(random);
    byte[] old = entries.getOrDefault(id, NONE);
    int at = indexOf(old, label);
    int next = at == old.length ? at : at + 2 + old[at + 1];
    ByteBuffer fresh = ByteBuffer.allocate(old.length - (next - at) + 2 + secret.length);
    fresh.put(old, 0, at).put(old, next, old.length - next);
    entries.put(id, fresh.put(code(label)).put((byte) secret.length).put(secret).array());
    used += fresh.capacity() - old.length + (old.length == 0 ? OVERHEAD : 0);
    version++;
    for (Iterator<byte[]> eldest = entries.values().iterator(); used > bound; dropped++) {
      used -= OVERHEAD + eldest.next().length;
      eldest.remove();
    }
  }

  byte @Nullable [] find(byte[] random, KeyLabel label) {
    byte[] entry = entries.getOrDefault(Id.of(random), NONE);
    int at = indexOf(entry, label);
    return at == entry.length ? null : Arrays.copyOfRange(entry, at + 2, at + 2 + entry[at + 1]);
  }

  private static int indexOf(byte[] entry, KeyLabel label) {
    int at = 0;
    while (at < entry.length && entry[at] != code(label)) {
      at += 2 + entry[at + 1];
    }
    return at;
  }

  @SuppressWarnings("EnumOrdinal") // It never leaves this table.
  private static byte code(KeyLabel label) {
    return (byte) label.ordinal();
  }

  void summarize(Summary summary) {
    summary.count(badLines, "key log line(s) not understood");
    summary.count(dropped, "older connection(s) dropped from the key log to save memory");
  }
}
