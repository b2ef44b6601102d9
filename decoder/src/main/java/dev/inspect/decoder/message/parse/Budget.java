package dev.inspect.decoder.message.parse;

import dev.inspect.capture.Summary;
import java.util.EnumMap;
import java.util.Map;

/**
 * The memory that all flows share for unfinished messages. Past two thirds of it large bodies stop
 * growing; past all of it the flows that have been quiet longest lose what they hold.
 */
public final class Budget {
  public static final int DEFAULT_BODY = 4 << 20;
  public static final int SMALLEST_BODY = 1000;
  public static final int LARGEST_BODY = 128 << 20;
  private static final long USUAL_TOTAL = 48L << 20;

  /** What a bound discards. */
  public enum Discard {
    BODY("message payload(s) cut at --max-body"),
    CROWDED("message payload(s) cut to save memory"),
    HEADER("header(s) over the limit dropped"),
    REQUEST("unanswered request(s) forgotten"),
    STREAM("HTTP/2 stream(s) over the limit cut short"),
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
  long used;
  final BufferPool spares = new BufferPool();

  /** Where every inflater writes, one at a time. */
  final byte[] block = new byte[16 << 10];

  private final long total;
  private final Map<Discard, Long> discards = new EnumMap<>(Discard.class);

  public Budget(int maxBody) {
    this(maxBody, Math.max(USUAL_TOTAL, 6L * maxBody));
  }

  public Budget(int maxBody, long total) {
    this.maxBody = maxBody;
    this.total = total;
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

  public long used() {
    return used;
  }

  public long total() {
    return total;
  }

  /** How much more may go to what can be done without. */
  long spare() {
    return total / 3 * 2 - used;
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
}
