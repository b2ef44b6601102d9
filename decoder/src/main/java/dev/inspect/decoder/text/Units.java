package dev.inspect.decoder.text;

/** Amounts for people, to three digits. */
public final class Units {
  private static final String[] BYTES = {" B", " kB", " MB", " GB", " TB", " PB", " EB"};
  private static final String[] TIMES = {" ns", " us", " ms", " s"};
  private static final long SECOND = 1_000_000_000;

  private Units() {}

  /** Such as {@code 512 B} or {@code 1.25 MB}. */
  public static String bytes(long count) {
    return count == 0 ? "0 B" : scaled(count, BYTES);
  }

  /** Such as {@code 35.0 us}, {@code 1.25 s} or {@code 90 min}. */
  public static String duration(long nanos) {
    if (nanos == 0) {
      return "0 s";
    }
    return nanos < 1000 * SECOND ? scaled(nanos, TIMES) : nanos / (60 * SECOND) + " min";
  }

  private static String scaled(long amount, String[] units) {
    if (amount < 1000) {
      return amount + units[0];
    }
    int unit = 1;
    long thousandths = amount;
    for (; thousandths >= 1_000_000; thousandths /= 1000) {
      unit++;
    }
    String digits = Long.toString(thousandths);
    int whole = digits.length() - 3;
    return digits.substring(0, whole)
        + (whole < 3 ? "." : "")
        + digits.substring(whole, 3)
        + units[unit];
  }
}
