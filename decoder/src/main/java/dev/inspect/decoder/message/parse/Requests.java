package dev.inspect.decoder.message.parse;

import static java.util.Objects.requireNonNull;

import dev.inspect.decoder.memory.Footprint;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The requests of one connection that await replies, either by key or in order. Past the limit, the
 * oldest is forgotten, and its reply goes unpaired.
 */
public final class Requests<T extends Request> {
  public static final int MAX = 16_384;

  /** How many may wait however tight memory is. */
  private static final int ASSURED = 16;

  /** An entry, its key, its request, and the map that a lone one needs. */
  private static final int OVERHEAD = 224;

  private final Account account;

  /** Most connections are idle, and a map never shrinks, so an empty one is dropped. */
  private Map<Object, T> waiting = Map.of();

  /** Most connections have one request at a time, which needs no map. */
  private @Nullable T sole;

  private @Nullable Object soleKey;
  private long asked;
  private long answered;

  public Requests(Account account) {
    this.account = account;
  }

  /** Remembers a request by a key, which must be small. */
  public void put(Object key, T request) {
    forget(take(key));
    int limit = account.budget().spare() > 0 ? MAX : ASSURED;
    if (waiting.size() >= limit) {
      forget(take(waiting.keySet().iterator().next()));
      account.budget().count(Budget.Discard.REQUEST);
    }
    if (sole == null && waiting.isEmpty()) {
      soleKey = key;
      sole = request;
    } else {
      if (sole != null) {
        waiting = new LinkedHashMap<>(4);
        waiting.put(requireNonNull(soleKey), sole);
        dropSole();
      }
      waiting.put(key, request);
    }
    account.charge(cost(key, request));
  }

  public @Nullable T get(Object key) {
    return key.equals(soleKey) ? sole : waiting.get(key);
  }

  private void dropSole() {
    soleKey = null;
    sole = null;
  }

  public @Nullable T take(Object key) {
    T request = waiting.isEmpty() ? get(key) : waiting.remove(key);
    if (request != null) {
      dropSole();
      waiting = waiting.isEmpty() ? Map.of() : waiting;
      account.charge(-cost(key, request));
    }
    return request;
  }

  /** Gives up on a request that was taken out. */
  public static void forget(@Nullable Request request) {
    if (request != null) {
      request.forget();
    }
  }

  private static long cost(Object key, Request request) {
    return OVERHEAD + request.cost() + (key instanceof String s ? Footprint.of(s) : 0);
  }

  /** Remembers a request whose reply will come in turn. */
  public void add(T request) {
    put(asked++, request);
  }

  /** The request whose turn it is. */
  public @Nullable T peek() {
    return get(answered);
  }

  public @Nullable T next() {
    return answered < asked ? take(answered++) : null;
  }

  /**
   * Gives up on the replies that may have been lost. The last request stays if it was sent after
   * those before it, as a client that waits for each reply would send it.
   */
  public void realign() {
    T last = get(asked - 1);
    T before = get(asked - 2);
    boolean alone = last != null && (before == null || before.time() < last.time());
    while (answered < (alone ? asked - 1 : asked)) {
      forget(next());
    }
  }

  /** Drops all that wait, as they have turned out to need no reply. */
  public void withdraw() {
    for (Object key : soleKey != null ? List.of(soleKey) : List.copyOf(waiting.keySet())) {
      Request.Observer observer = requireNonNull(take(key)).observer();
      if (observer != null) {
        observer.withdrawn();
      }
    }
    answered = asked;
  }
}
