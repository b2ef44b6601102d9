package dev.inspect.decoder.message.parse;

import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The requests of one connection that await replies, either by key or in order. Past the limit, the
 * oldest is forgotten, and its reply goes unpaired.
 */
public final class Requests<T extends Requests.Request> {
  public static final int MAX = 16_384;

  /** How many may wait however tight memory is. */
  private static final int ASSURED = 16;

  private static final int OVERHEAD = 192;

  /** What a reply needs to know of its request. Extend it to keep more. */
  public static class Request {
    private final String label;
    private long time;

    /** {@code label} is the request in a few words, with no secret among them. */
    public Request(long time, String label) {
      this.time = time;
      this.label = label;
    }

    public final String label() {
      return label;
    }

    public final long time() {
      return time;
    }

    /** Moves the time from which latency counts, when the request turns out to end later. */
    public final void sentAt(long end) {
      time = end;
    }
  }

  private final Account account;
  private final Map<Object, T> waiting = new LinkedHashMap<>(2);
  private long asked;
  private long answered;

  public Requests(Account account) {
    this.account = account;
  }

  /** Remembers a request by a key, which must be small. */
  public void put(Object key, T request) {
    take(key);
    int limit = account.budget().spare() > 0 ? MAX : ASSURED;
    if (waiting.size() >= limit) {
      take(waiting.keySet().iterator().next());
      account.budget().count(Budget.Discard.REQUEST);
    }
    waiting.put(key, request);
    account.charge(cost(key, request));
  }

  public @Nullable T get(Object key) {
    return waiting.get(key);
  }

  public @Nullable T take(Object key) {
    T request = waiting.remove(key);
    if (request != null) {
      account.charge(-cost(key, request));
    }
    return request;
  }

  private static long cost(Object key, Request request) {
    return OVERHEAD + 2L * (request.label().length() + (key instanceof String s ? s.length() : 0));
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
      next();
    }
  }
}
