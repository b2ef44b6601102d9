package dev.inspect.decoder.packet;

/**
 * What was lately seen, and where: for a fingerprint, a range of positions such as sequence
 * numbers. It is a cache of sets of four, each with its newest first, so the oldest is forgotten.
 */
final class Sightings {
  static final int NONE = -1;

  /** A packet may wait this long in a queue between two interfaces. */
  private static final long MEMORY = 1_000_000_000;

  private static final int SET_BITS = 14;
  private static final int WAYS = 4;
  private static final int LONGEST = 1 << 30;

  // The words of an entry.
  private static final int PRINT = 0;
  private static final int TIME = 1;
  private static final int POINT_AND_UNCLAIMED = 2;
  private static final int START_AND_LENGTH = 3;
  private static final int WORDS = 4;

  private final long[] entries = new long[(WAYS * WORDS) << SET_BITS];

  /** Returns the newest entry that covers a range, or {@link #NONE}. */
  int find(long print, int start, int length, long time) {
    int set = set(print);
    for (int entry = set; entry < set + WAYS * WORDS; entry += WORDS) {
      if (holds(entry, print, time)
          && Integer.toUnsignedLong(start - start(entry)) + length <= length(entry)) {
        return entry;
      }
    }
    return NONE;
  }

  /** Adds a range, to an entry of the same point that ends where it starts if there is one. */
  void extend(long print, int start, int length, int point, long time) {
    int set = set(print);
    for (int entry = set; entry < set + WAYS * WORDS; entry += WORDS) {
      if (holds(entry, print, time)
          && point(entry) == point
          && start(entry) + length(entry) == start
          && length(entry) < LONGEST) {
        entries[entry + TIME] = time;
        entries[entry + POINT_AND_UNCLAIMED] += length;
        entries[entry + START_AND_LENGTH] += length;
        return;
      }
    }
    add(print, start, length, point, time);
  }

  void add(long print, int start, int length, int point, long time) {
    int set = set(print);
    long range = ((long) start << Integer.SIZE) | length;
    // A packet that is sent again and again must not push the others out.
    if (entries[set + PRINT] != print || entries[set + START_AND_LENGTH] != range) {
      System.arraycopy(entries, set, entries, set + WORDS, (WAYS - 1) * WORDS);
    }
    entries[set + PRINT] = print;
    entries[set + TIME] = time;
    entries[set + POINT_AND_UNCLAIMED] = ((long) point << Integer.SIZE) | length;
    entries[set + START_AND_LENGTH] = range;
  }

  /** Takes from an entry's length, which can be had once. Returns whether so much was left. */
  boolean claim(int entry, int length) {
    if ((int) entries[entry + POINT_AND_UNCLAIMED] < length) {
      return false;
    }
    entries[entry + POINT_AND_UNCLAIMED] -= length;
    return true;
  }

  int point(int entry) {
    return (int) (entries[entry + POINT_AND_UNCLAIMED] >>> Integer.SIZE);
  }

  int length(int entry) {
    return (int) entries[entry + START_AND_LENGTH];
  }

  /** Whether an entry is less than so many nanoseconds from a time, on either side. */
  boolean within(int entry, long time, long nanos) {
    long age = time - entries[entry + TIME];
    return age < nanos && age > -nanos;
  }

  private int start(int entry) {
    return (int) (entries[entry + START_AND_LENGTH] >>> Integer.SIZE);
  }

  private boolean holds(int entry, long print, long time) {
    return entries[entry + PRINT] == print && within(entry, time, MEMORY);
  }

  private static int set(long print) {
    return (int) (print >>> (Long.SIZE - SET_BITS)) * WAYS * WORDS;
  }
}
