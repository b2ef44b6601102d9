package dev.inspect.decoder.group;

import org.jspecify.annotations.Nullable;

/** What has been counted of one group. */
public final class Tally {
  private long count;
  private long bytes;
  private long failed;
  private long incomplete;
  private @Nullable Latencies latencies;

  /** Counts a record. A negative latency is none. */
  public void add(long size, boolean hasFailed, boolean isIncomplete, long latency) {
    count++;
    bytes += size;
    failed += hasFailed ? 1 : 0;
    incomplete += isIncomplete ? 1 : 0;
    if (latency >= 0) {
      latencies = latencies == null ? new Latencies() : latencies;
      latencies.add(latency);
    }
  }

  /** Returns a measure, or -1 for a latency if no record had one. */
  long get(Measure measure) {
    return switch (measure) {
      case COUNT -> count;
      case BYTES -> bytes;
      case FAILED -> failed;
      case INCOMPLETE -> incomplete;
      case MIN -> percentile(0);
      case P50 -> percentile(50);
      case P95 -> percentile(95);
      case P99 -> percentile(99);
      case MAX -> percentile(100);
    };
  }

  private long percentile(int percent) {
    return latencies == null ? -1 : latencies.percentile(percent);
  }
}
