package dev.inspect.capture.linux;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.jna.NativeLong;
import java.time.LocalDate;
import java.util.SimpleTimeZone;
import java.util.TimeZone;
import org.jspecify.annotations.Nullable;

/**
 * The user's time zone, as date(1) sees it. Java misreads any TZ but a place's name: it turns the
 * sign of GMT-8 round, and knows no rules or paths. The C library, which takes 0.1 s to load, is
 * left all but names and UTC.
 */
public final class LocalZone {
  private static final @Nullable TimeZone JAVA = knownToJava(System.getenv("TZ"));

  private LocalZone() {}

  private static @Nullable TimeZone knownToJava(@Nullable String name) {
    if (name == null || name.equals("UTC")) {
      return TimeZone.getDefault();
    }
    if (name.equals("UTC0") || name.equals("GMT0") || name.isEmpty()) {
      return new SimpleTimeZone(0, "UTC");
    }
    boolean place = name.indexOf('/') > 0 && !name.startsWith("SystemV");
    TimeZone zone = place ? TimeZone.getTimeZone(name) : null;
    return zone != null && zone.getID().equals(name) ? zone : null;
  }

  /** How many seconds local time is ahead of UTC, at a second since 1970. */
  public static long offset(long second) {
    if (JAVA != null) {
      return JAVA.getOffset(second * 1000) / 1000;
    }
    int[] time = fields(second);
    long day = LocalDate.of(1900 + time[5], 1 + time[4], time[3]).toEpochDay();
    return day * 86_400 + time[2] * 3600L + time[1] * 60L + time[0] - second;
  }

  /** Writes a second since 1970 by a format of strftime(3). It gives "" above 4,095 bytes. */
  public static String format(String format, long second) {
    byte[] text = new byte[4096];
    int length = Libc.strftime(text, new NativeLong(text.length), format, fields(second));
    return new String(text, 0, length, UTF_8);
  }

  /** A struct tm: second, minute, hour, day, month from 0, year from 1900, and more. */
  private static int[] fields(long second) {
    int[] fields = new int[16];
    if (Libc.localtime_r(new long[] {second}, fields) == null) {
      throw new IllegalArgumentException("no calendar has the second " + second);
    }
    return fields;
  }
}
