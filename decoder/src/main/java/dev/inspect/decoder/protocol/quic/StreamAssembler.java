package dev.inspect.decoder.protocol.quic;

import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Budget;
import dev.inspect.decoder.message.parse.ChildStream;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;

/** Puts one direction of a stream in order, and gives each byte once. */
final class StreamAssembler {
  private static final int MAX_HELD = 16 << 20;
  private static final int PIECE_COST = 96;

  private final Account account;
  private final ChildStream out;
  private final TreeMap<Long, byte[]> ahead = new TreeMap<>();
  private long held;
  private long next;
  private long size = Long.MAX_VALUE;
  private long holeSince;
  private boolean ended;

  StreamAssembler(Account account, ChildStream out) {
    this.account = account;
    this.out = out;
  }

  boolean ended() {
    return ended;
  }

  /** Takes bytes at an offset. {@code now} dates a hole before them. */
  void add(long offset, byte[] data, int at, int end, long now) {
    if (ended || offset + (end - at) <= next) {
      return;
    } else if (offset <= next) {
      give(offset, data, at, end);
      holeSince = now;
      drain();
      return;
    }
    holeSince = ahead.isEmpty() ? now : holeSince;
    byte[] known = ahead.get(offset);
    if (known == null || known.length < end - at) {
      ahead.put(offset, Arrays.copyOfRange(data, at, end));
      charge(end - at + (known == null ? PIECE_COST : -known.length));
    }
    Budget budget = account.budget();
    while (!ahead.isEmpty()
        && (held > MAX_HELD || (held > 64 << 10 && budget.used() > budget.total() / 2))) {
      budget.count(Budget.Discard.HOLE);
      skipHole();
    }
  }

  /** Takes the stream's final size. */
  void finish(long finalSize, long now) {
    holeSince = hasHole() ? holeSince : now;
    size = finalSize;
    drain();
  }

  private void give(long offset, byte[] data, int at, int end) {
    if (offset + (end - at) > next) {
      int start = at + (int) (next - offset);
      next += end - start;
      out.data(data, start, end);
    }
  }

  private void drain() {
    while (!ahead.isEmpty() && ahead.firstKey() <= next) {
      Map.Entry<Long, byte[]> piece = ahead.pollFirstEntry();
      charge(-PIECE_COST - piece.getValue().length);
      give(piece.getKey(), piece.getValue(), 0, piece.getValue().length);
    }
    if (next >= size && !ended) {
      close(true);
    }
  }

  private boolean hasHole() {
    return !ended && (!ahead.isEmpty() || size != Long.MAX_VALUE);
  }

  private void skipHole() {
    long resume = ahead.isEmpty() ? size : ahead.firstKey();
    out.gap(resume - next);
    next = resume;
    drain();
  }

  /** Gives up on the holes, if nothing has filled any of them since {@code time}. */
  void giveUpBefore(long time) {
    while (hasHole() && holeSince < time) {
      skipHole();
    }
  }

  /** Gives what is held, unless the stream was {@code reset}, and ends it. */
  void end(boolean reset) {
    giveUpBefore(reset ? Long.MIN_VALUE : Long.MAX_VALUE);
    if (!ended) {
      close(false);
    }
  }

  private void close(boolean whole) {
    charge(-held);
    discard();
    out.close(whole);
  }

  /** Passes over the rest in silence, after the account was cleared. */
  void discard() {
    ended = true;
    ahead.clear();
    held = 0;
  }

  private void charge(long bytes) {
    held += bytes;
    account.charge(bytes);
  }
}
