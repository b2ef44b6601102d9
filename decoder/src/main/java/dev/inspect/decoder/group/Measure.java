package dev.inspect.decoder.group;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What is said of a group. The last five are its latency. */
public enum Measure {
  COUNT,
  BYTES,
  FAILED,
  INCOMPLETE,
  MIN,
  P50,
  P95,
  P99,
  MAX;

  public String word() {
    return name().toLowerCase(Locale.ROOT);
  }

  public boolean isLatency() {
    return compareTo(MIN) >= 0;
  }

  /** Its dotted path in a record. */
  public String path() {
    return isLatency() ? "latency.".concat(word()) : word();
  }

  /** Finds one by its word or its path. Plain {@code latency} is the 95th percentile. */
  static @Nullable Measure named(String name) {
    for (Measure measure : values()) {
      if (name.equals(measure.word()) || name.equals(measure.path())) {
        return measure;
      }
    }
    return name.equals("latency") ? P95 : null;
  }
}
