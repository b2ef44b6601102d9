package dev.inspect.decoder.message.parse;

import dev.inspect.capture.Summary;
import dev.inspect.decoder.memory.Share;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;

/**
 * The memory that all flows share for messages. Part is the lasting state of connections, and the
 * rest is room for what is unfinished. Past two thirds of that room, large bodies and long queues
 * of requests stop growing. When either part is full, the quietest flows lose what they hold.
 */
public final class Budget {
  public static final int DEFAULT_BODY = 4 << 20;
  public static final int SMALLEST_BODY = 1000;
  public static final int LARGEST_BODY = 128 << 20;
  private static final long USUAL_ROOM = 96L << 20;

  /** A body's escapes are up to six times its size, in a buffer that is copied as it grows. */
  private static final int OUTPUT_FACTOR = 15;

  /** What a bound discards. */
  public enum Discard {
    BODY("message payload(s) cut at --max-body"),
    CROWDED("message payload(s) cut to save memory"),
    HEADER("header(s) over the limit dropped"),
    REQUEST("unanswered request(s) forgotten"),
    STREAM("HTTP/2 or QUIC stream(s) over the limit cut short"),
    CONNECTION("QUIC connection(s) over the limit of one flow cut short"),
    HOLE("hole(s) in QUIC streams given up to save memory"),
    REMEMBERED("prepared statement(s) or topic name(s) forgotten"),
    FLOW("flow(s) lost unfinished messages to save memory");

    private final String text;

    Discard(String text) {
      this.text = text;
    }
  }

  /** The most of a payload that is kept when only heads are read, for protocols that need it. */
  private static final int HEADS_BODY = 64 << 10;

  final int maxBody;
  private boolean headsOnly;

  /** The most of a body that there is room to write out. */
  final long largestBody = Share.OUTPUT.bytes() / OUTPUT_FACTOR;

  long used;
  long state;
  final BufferPool spares;

  /** Where every inflater writes, one at a time. */
  final byte[] block = new byte[16 << 10];

  private final long room;
  private final long share;
  private final Map<Class<?>, Object> shared = new HashMap<>(2);
  private final Map<Discard, Long> discards = new EnumMap<>(Discard.class);

  public Budget(int maxBody) {
    this(maxBody, room(maxBody));
  }

  public Budget(int maxBody, long room) {
    this(maxBody, room, Share.MESSAGES.bytes());
  }

  /** What is unfinished may take {@code room}, and with the state of connections {@code share}. */
  public Budget(int maxBody, long room, long share) {
    this.maxBody = maxBody;
    this.room = room;
    this.share = share;
    spares = new BufferPool(share / 32);
  }

  /** Makes the budget of a run that has no detectors, and so has their memory too. */
  public static Budget withoutFindings(int maxBody) {
    return new Budget(maxBody, room(maxBody), Share.MESSAGES.bytes() + Share.FINDINGS.bytes());
  }

  private static long room(int maxBody) {
    return Math.max(USUAL_ROOM, 6L * maxBody);
  }

  /** Makes the budget of a reader that needs roles and lengths, and shows no content. */
  public static Budget forHeads() {
    Budget budget = new Budget(HEADS_BODY);
    budget.headsOnly = true;
    return budget;
  }

  /** Whether parsers may leave out whatever only a message's record would show. */
  public boolean headsOnly() {
    return headsOnly;
  }

  /** Returns a table that all flows share, and that bounds itself. It is made at its first use. */
  public <T> T shared(Class<T> type, Function<Budget, T> maker) {
    return type.cast(shared.computeIfAbsent(type, key -> maker.apply(this)));
  }

  /** What unfinished messages, requests and calls hold. */
  public long used() {
    return used;
  }

  /** The most that they may hold now. */
  public long total() {
    return Math.min(room, share - Math.min(state, maxState()));
  }

  /** What connections hold for as long as they last. */
  public long state() {
    return state;
  }

  public long maxState() {
    return share / 8 * 7;
  }

  /** How much more may go to what can be done without. */
  long spare() {
    return total() / 3 * 2 - used;
  }

  /** Says that no {@link Payload} taken so far is in use. */
  public void recycle() {
    spares.recycle();
  }

  public void count(Discard discard) {
    if (headsOnly && discard != Discard.FLOW && discard != Discard.REQUEST) {
      return;
    }
    discards.merge(discard, 1L, Long::sum);
  }

  public void summarize(Summary summary) {
    discards.forEach((discard, count) -> summary.count(count, discard.text));
  }

  /** Returns an array of this size or more, which may hold old bytes. */
  public byte[] borrow(int size) {
    return spares.take((int) BufferPool.round(Math.max(size, BufferPool.SMALLEST)));
  }

  /**
   * The same for an array that is kept for long: while memory is tight, it is no larger than asked.
   */
  public byte[] borrowIfRoomy(int size) {
    return used < total() / 8 ? borrow(size) : new byte[size];
  }

  /** Takes back a borrowed array, into which nothing points any more. */
  public void giveBack(byte[] array) {
    spares.put(array);
  }
}
