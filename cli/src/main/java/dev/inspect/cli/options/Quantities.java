package dev.inspect.cli.options;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Numbers with units. Each parser throws a {@link UsageException} that shows the right form. */
public final class Quantities {
  private Quantities() {}

  /**
   * Parses {@code 500ms}, {@code 30s}, {@code 5m}, {@code 1h} or {@code 2d}; a bare number is
   * seconds.
   */
  public static Duration duration(String text) {
    long second = 1_000_000_000;
    Map<String, Long> units =
        Map.of(
            "ms",
            second / 1000,
            "",
            second,
            "s",
            second,
            "m",
            60 * second,
            "min",
            60 * second,
            "h",
            3600 * second,
            "d",
            86_400 * second);
    return Duration.ofNanos(parse(text, units, "a length of time: write 500ms, 30s, 5m or 1h"));
  }

  /** Parses {@code 100MB} or {@code 64MiB}. A bare number counts {@code bareUnit} bytes. */
  public static long size(String text, long bareUnit) {
    Map<String, Long> units = new HashMap<>(Map.of("", bareUnit, "b", 1L));
    long decimal = 1;
    long binary = 1;
    for (String prefix : List.of("k", "m", "g", "t")) {
      decimal *= 1000;
      binary *= 1024;
      units.putAll(Map.of(prefix, decimal, prefix + "b", decimal, prefix + "ib", binary));
    }
    return parse(text.toLowerCase(Locale.ROOT), units, "a size: write 500kB, 100MB or 64MiB");
  }

  /** Parses a multiple of the recorded pace, or {@code max}, which is infinite. */
  public static double speed(String text) {
    String expected = "a speed: write 1, 0.5, 10 or max";
    return text.equals("max")
        ? Double.POSITIVE_INFINITY
        : parse(text, Map.of("", 1_000_000L, "x", 1_000_000L), expected) / 1e6;
  }

  private static long parse(String text, Map<String, Long> units, String expected) {
    Matcher parts = Pattern.compile("([0-9]*\\.?[0-9]+) ?([a-z]*)").matcher(text);
    Long unit = parts.matches() ? units.get(parts.group(2)) : null;
    if (unit == null) {
      throw new UsageException("'" + text + "' is not " + expected);
    }
    BigDecimal value = new BigDecimal(parts.group(1)).multiply(BigDecimal.valueOf(unit));
    return value.min(BigDecimal.valueOf(Long.MAX_VALUE / 2)).longValue();
  }
}
