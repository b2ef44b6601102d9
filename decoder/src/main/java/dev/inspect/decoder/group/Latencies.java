package dev.inspect.decoder.group;

import java.util.Arrays;
import org.HdrHistogram.AbstractHistogram;
import org.HdrHistogram.PackedHistogram;
import org.jspecify.annotations.Nullable;

/** A group's latencies: themselves while they are few, and then a histogram within 1% of them. */
public final class Latencies {
  private static final int FEW = 64;

  /** Two digits give buckets no wider than 1/128 of their values. */
  private static final int DIGITS = 2;

  /** A longer latency, which only a damaged stamp gives, goes into the histogram as this. */
  private static final long LONGEST = 1L << 60;

  private long[] few = new long[2];
  private long count;
  private long min = Long.MAX_VALUE;
  private long max;
  private @Nullable AbstractHistogram histogram;

  /** Keeps the library from loading until a group needs it. */
  private static final class Library {
    static AbstractHistogram histogram() {
      return new PackedHistogram(DIGITS);
    }
  }

  public boolean isEmpty() {
    return count == 0;
  }

  /** Takes over the latencies of another, which is of no use afterwards. */
  public void addAll(Latencies other) {
    if (other.histogram == null) {
      Arrays.stream(other.few, 0, (int) other.count).forEach(this::add);
      return;
    }
    if (histogram == null) {
      Arrays.stream(few, 0, (int) count).forEach(other::add);
      few = other.few;
      histogram = other.histogram;
      count = other.count;
    } else {
      histogram.add(other.histogram);
      count += other.count;
    }
    min = Math.min(min, other.min);
    max = Math.max(max, other.max);
  }

  public void add(long nanos) {
    min = Math.min(min, nanos);
    max = Math.max(max, nanos);
    if (count == FEW) {
      histogram = Library.histogram();
      for (long earlier : few) {
        histogram.recordValue(Math.min(earlier, LONGEST));
      }
      few = new long[0];
    }
    if (histogram != null) {
      histogram.recordValue(Math.min(nanos, LONGEST));
    } else {
      few = count < few.length ? few : Arrays.copyOf(few, 2 * few.length);
      few[(int) count] = nanos;
    }
    count++;
  }

  /** The least latency that this share of them do not exceed. */
  public long percentile(int percent) {
    if (percent == 0 || percent == 100) {
      return percent == 0 ? min : max;
    } else if (histogram != null) {
      return Math.max(min, Math.min(max, histogram.getValueAtPercentile(percent)));
    }
    Arrays.sort(few, 0, (int) count);
    return few[(int) ((count * percent + 99) / 100) - 1];
  }
}
