package dev.inspect.decoder.message.parse;

import dev.inspect.decoder.memory.Footprint;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a connection was told once and refers to later, such as its prepared statements. Past the
 * limit, what has gone unused longest is forgotten, and counted.
 */
public final class ChargedCache<K, V> {
  public static final int MAX_BYTES = 2 << 20;

  /** What may be kept however tight memory is. */
  private static final int ASSURED = 16 << 10;

  /** The map's entry, ours, and a key's objects. */
  private static final int OVERHEAD = 128;

  private record Costed<V>(V value, long cost) {}

  private final Account account;
  private final Map<K, Costed<V>> entries = new LinkedHashMap<>(2, 0.75f, true);
  private long held;

  public ChargedCache(Account account) {
    this.account = account;
  }

  /** {@code cost} is about how many bytes of memory the value and the key's text hold. */
  public void put(K key, V value, long cost) {
    remove(key);
    long limit = account.budget().spare() > 0 ? MAX_BYTES : Math.max(ASSURED, held);
    while (!entries.isEmpty() && held + OVERHEAD + cost > limit) {
      remove(entries.keySet().iterator().next());
      account.budget().count(Budget.Discard.REMEMBERED);
    }
    entries.put(key, new Costed<>(value, OVERHEAD + cost));
    charge(OVERHEAD + cost);
  }

  public @Nullable V get(K key) {
    Costed<V> entry = entries.get(key);
    return entry == null ? null : entry.value;
  }

  public void remove(K key) {
    Costed<V> entry = entries.remove(key);
    if (entry != null) {
      charge(-entry.cost);
    }
  }

  public void clear() {
    entries.clear();
    charge(-held);
  }

  /** About how many bytes of memory a string holds. */
  public static long cost(String text) {
    return Footprint.of(text) + Footprint.SLOT;
  }

  private void charge(long bytes) {
    held += bytes;
    account.chargeState(bytes);
  }
}
