package dev.inspect.decoder.text;

import java.math.BigDecimal;

/** Numbers that need not be whole. They are finite. */
public final class Reals {
  /** Up to here, a double holds every whole number. */
  private static final double EXACT = 1e15;

  private Reals() {}

  /** Such as {@code 12}, {@code 0.25} or {@code 1.0E-20}, all of which are JSON. */
  public static String text(double value) {
    double size = Math.abs(value);
    if (size < EXACT && size == Math.rint(size)) {
      return Long.toString((long) value);
    }
    return size != 0 && (size < 1e-9 || size >= 1e18)
        ? Double.toString(value)
        : BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
  }

  /** Reads decimal digits, perhaps with a sign, a point and an exponent, or returns NaN. */
  public static double parse(String text) {
    for (int i = 0; i < text.length(); i++) {
      if ("0123456789.+-eE".indexOf(text.charAt(i)) < 0) {
        return Double.NaN;
      }
    }
    try {
      double value = Double.parseDouble(text);
      return Double.isFinite(value) ? value : Double.NaN;
    } catch (NumberFormatException e) {
      return Double.NaN;
    }
  }

  /** Returns a whole number that sorts as the value does, and is 0 for either zero. */
  public static long pack(double value) {
    long size = Double.doubleToLongBits(Math.abs(value));
    return value < 0 ? -size : size;
  }

  public static double unpack(long packed) {
    double size = Double.longBitsToDouble(Math.abs(packed));
    return packed < 0 ? -size : size;
  }
}
