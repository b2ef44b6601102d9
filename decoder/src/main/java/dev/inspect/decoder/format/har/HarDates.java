package dev.inspect.decoder.format.har;

import dev.inspect.capture.Frame;
import dev.inspect.decoder.message.parse.Scan;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.temporal.ChronoField;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Moments in ISO 8601, as an archive has them. */
final class HarDates {
  private static final DateTimeFormatter MICROSECONDS =
      new DateTimeFormatterBuilder().appendInstant(6).toFormatter(Locale.ROOT);

  /** Servers write a cookie's date with spaces or with dashes. Its weekday may be wrong. */
  private static final DateTimeFormatter COOKIE =
      new DateTimeFormatterBuilder()
          .parseCaseInsensitive()
          .appendPattern("d MMM ")
          .appendValueReduced(ChronoField.YEAR, 2, 4, 1970)
          .appendPattern(" HH:mm:ss 'GMT'")
          .toFormatter(Locale.ROOT);

  /** Browsers keep a cookie for no longer, whatever it asks. */
  private static final Duration LONGEST = Duration.ofDays(400);

  private HarDates() {}

  static String text(long nanos) {
    return MICROSECONDS.format(Instant.EPOCH.plusNanos(nanos));
  }

  /** Reads a cookie's Expires, or returns null. */
  static @Nullable String expiry(String date) {
    try {
      String plain = date.substring(date.indexOf(',') + 1).replace('-', ' ').strip();
      return LocalDateTime.parse(plain, COOKIE).toInstant(ZoneOffset.UTC).toString();
    } catch (DateTimeException e) {
      return null;
    }
  }

  /** Reads the Max-Age of a cookie that was set at a time, or returns null. */
  static @Nullable String expiry(String maxAge, long nanos) {
    long seconds = maxAge.startsWith("-") ? 0 : Scan.number(maxAge, 10);
    return seconds < 0 || nanos == Frame.NO_TIME
        ? null
        : Instant.ofEpochSecond(nanos / 1_000_000_000 + Math.min(seconds, LONGEST.toSeconds()))
            .toString();
  }
}
