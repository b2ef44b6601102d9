package dev.inspect.decoder.message.parse;

/**
 * Collects the bytes of one message after another. It keeps as many of the first as the limits
 * allow, and counts the rest.
 */
public final class Body {
  private static final byte[] NONE = {};

  /** What a body may keep however tight memory is. */
  private static final int ASSURED = 4 << 10;

  /** A declared length is believed this far before the bytes come. */
  private static final int TRUSTED = 32 << 10;

  private final Account account;
  private final boolean keeps;
  private byte[] bytes = NONE;
  private int kept;
  private long length;
  private long missing;
  private long awaited;

  public Body(Account account) {
    this(account, true);
  }

  /** Unless it {@code keeps} bytes, it only counts them. */
  public Body(Account account, boolean keeps) {
    this.account = account;
    this.keeps = keeps;
  }

  /** Announces bytes for {@link #read} to take. */
  public void expect(long count) {
    awaited = count;
  }

  /** How many announced bytes have yet to come. */
  public long awaited() {
    return awaited;
  }

  /** How many bytes have come, kept or not. */
  public long length() {
    return length;
  }

  /** Takes announced bytes, and returns where it stopped. */
  public int read(byte[] data, int at, int end) {
    int count = (int) Math.min(awaited, end - at);
    awaited -= count;
    add(data, at, at + count);
    return at + count;
  }

  /** Passes over a gap if it lies within the announced bytes, and says whether it does. */
  public boolean skip(long count) {
    if (count > awaited) {
      return false;
    }
    awaited -= count;
    lose(count);
    return true;
  }

  /** Counts bytes that the capture lacks. Nothing after them is kept, as it would seem to join. */
  public void lose(long count) {
    length += count;
    missing += count;
  }

  public void add(byte[] data, int at, int end) {
    int count = end - at;
    if (keeps && kept == length) {
      if (count > bytes.length - kept) {
        grow(count);
      }
      int fitting = Math.min(count, bytes.length - kept);
      System.arraycopy(data, at, bytes, kept, fitting);
      kept += fitting;
    }
    length += count;
  }

  private void grow(int count) {
    Budget budget = account.budget();
    long needed = (long) kept + count;
    long wanted = Math.max(needed + Math.min(awaited, TRUSTED), 2L * kept);
    if (awaited > 0 && kept <= count) {
      wanted = Math.min(wanted, needed + awaited);
    }
    long affordable =
        Math.max(ASSURED, Math.min(budget.largestBody, bytes.length + Math.max(0, budget.spare())));
    int size = (int) Math.min(Math.min(BufferPool.round(wanted), budget.maxBody), affordable);
    if (size < needed) {
      budget.count(size == budget.maxBody ? Budget.Discard.BODY : Budget.Discard.CROWDED);
    }
    if (size > bytes.length) {
      account.charge(size - bytes.length);
      byte[] larger = budget.spares.take(size);
      System.arraycopy(bytes, 0, larger, 0, kept);
      budget.spares.retire(bytes);
      bytes = larger;
    }
  }

  /**
   * Hands over what was collected, until the next packet, and starts afresh. Announced bytes count
   * in its length.
   */
  public Payload take() {
    Payload payload = new Payload(bytes, 0, kept, length + awaited, missing);
    account.charge(-bytes.length);
    account.budget().spares.retire(bytes);
    bytes = NONE;
    kept = 0;
    length = 0;
    missing = 0;
    awaited = 0;
    return payload;
  }
}
