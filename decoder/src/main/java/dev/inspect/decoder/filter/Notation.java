package dev.inspect.decoder.filter;

import dev.inspect.decoder.text.Reals;
import java.io.ByteArrayOutputStream;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.ChronoUnit;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalQueries;
import java.util.HexFormat;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The ways to write values. Each method returns null for text that is not one. */
final class Notation {
  /** No value that fits a long needs more, and long ones would be slow to read. */
  private static final int MAX_DIGITS = 70;

  private static final long SECOND = 1_000_000_000;

  private Notation() {}

  /** Decimal, hex, octal and binary as in C, or an amount of bytes such as {@code 1.5MB}. */
  static @Nullable Long number(String text) {
    String lower = text.toLowerCase(Locale.ROOT);
    try {
      return lower.matches("0b[01]+") ? Long.parseLong(lower.substring(2), 2) : Long.decode(lower);
    } catch (NumberFormatException e) {
      int start = unitStart(lower);
      String unit = lower.substring(start);
      int power = unit.isEmpty() ? 0 : "kmgt".indexOf(unit.charAt(0)) + 1;
      String rest = unit.substring(power == 0 ? 0 : 1);
      boolean binary = power > 0 && rest.equals("ib");
      return binary || rest.equals("b") || (power > 0 && rest.isEmpty())
          ? scaled(lower.substring(0, start), (long) Math.pow(binary ? 1024 : 1000, power))
          : null;
    }
  }

  /** As {@link #number}, or with a point or an exponent, and packed by {@link Reals#pack}. */
  static @Nullable Long real(String text) {
    double value = Reals.parse(text);
    if (!Double.isNaN(value)) {
      return Reals.pack(value);
    }
    Long whole = number(text);
    return whole == null ? null : Reals.pack(whole.doubleValue());
  }

  /** Nanoseconds, from seconds or from an amount with its unit. */
  static @Nullable Long duration(String text) {
    int start = unitStart(text);
    long unit =
        switch (text.substring(start)) {
          case "ns" -> 1;
          case "us", "µs", "μs" -> 1000;
          case "ms" -> 1_000_000;
          case "s", "" -> SECOND;
          case "m", "min" -> 60 * SECOND;
          case "h" -> 3600 * SECOND;
          case "d" -> 86_400 * SECOND;
          default -> 0;
        };
    return unit == 0 ? null : scaled(text.substring(0, start), unit);
  }

  private static int unitStart(String text) {
    int start = text.length();
    while (start > 0 && Character.isLetter(text.charAt(start - 1))) {
      start--;
    }
    return start;
  }

  private static @Nullable Long scaled(String amount, long unit) {
    if (amount.length() > MAX_DIGITS || !amount.matches("-?([0-9]+\\.?[0-9]*|\\.[0-9]+)")) {
      return null;
    }
    try {
      return new BigDecimal(amount).multiply(BigDecimal.valueOf(unit)).longValueExact();
    } catch (ArithmeticException e) {
      return null;
    }
  }

  /** As in Wireshark, any number but 0 is true. */
  static @Nullable Long flag(String text) {
    if (text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false")) {
      return text.equalsIgnoreCase("true") ? 1L : 0L;
    }
    Long number = number(text);
    return number == null ? null : Long.valueOf(number == 0 ? 0 : 1);
  }

  /** ISO 8601, with a space or a T, or {@code Jan 31, 2030 14:00:00}. With no zone it is local. */
  static @Nullable Long time(String text) {
    String date =
        text.isEmpty() || Character.isDigit(text.charAt(0)) ? "uuuu-MM-dd" : "MMM d, uuuu";
    DateTimeFormatter form =
        new DateTimeFormatterBuilder()
            .appendPattern(date + "[[ ]['T']HH:mm[:ss]")
            .appendFraction(ChronoField.NANO_OF_SECOND, 0, 9, true)
            .appendPattern("][[ ][XXX][XX]]")
            .parseDefaulting(ChronoField.HOUR_OF_DAY, 0)
            .toFormatter(Locale.ENGLISH)
            .withResolverStyle(ResolverStyle.STRICT);
    try {
      TemporalAccessor parsed = form.parse(text.replace(" UTC", "Z").replace("  ", " "));
      ZoneId zone = parsed.query(TemporalQueries.zone());
      Instant moment =
          LocalDateTime.from(parsed)
              .atZone(zone == null ? ZoneId.systemDefault() : zone)
              .toInstant();
      return Instant.EPOCH.until(moment, ChronoUnit.NANOS);
    } catch (DateTimeException | ArithmeticException e) {
      return null;
    }
  }

  /** {@code 47:45:54}, with dots, hyphens or nothing in place of the colons; or {@code 0x47}. */
  static byte @Nullable [] hex(String text) {
    boolean prefixed = text.length() <= 4 && (text.startsWith("0x") || text.startsWith("0X"));
    String digits = text.substring(prefixed ? 2 : text.startsWith(":") ? 1 : 0);
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    for (String group : digits.split("[:.-]", -1)) {
      String whole = group.length() == 1 ? "0" + group : group;
      if (whole.isEmpty()
          || whole.length() % 2 != 0
          || !whole.chars().allMatch(HexFormat::isHexDigit)) {
        return null;
      }
      bytes.writeBytes(HexFormat.of().parseHex(whole));
    }
    return bytes.toByteArray();
  }
}
