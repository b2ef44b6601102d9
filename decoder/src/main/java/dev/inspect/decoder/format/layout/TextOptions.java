package dev.inspect.decoder.format.layout;

import dev.inspect.decoder.text.Finder;
import org.jspecify.annotations.Nullable;

/**
 * How text for people looks.
 *
 * @param verbose show layers, headers and other detail
 * @param whole show each payload as text, in place of the preview
 * @param hex show each payload as a hex dump, in place of the preview
 * @param highlight what to mark in payloads, when there is colour
 */
public record TextOptions(
    boolean color,
    boolean verbose,
    boolean whole,
    boolean hex,
    Time time,
    @Nullable Finder highlight,
    PacketDetail packets) {
  public static final TextOptions PLAIN =
      new TextOptions(false, false, false, false, Time.CLOCK, null);

  public TextOptions(
      boolean color,
      boolean verbose,
      boolean whole,
      boolean hex,
      Time time,
      @Nullable Finder highlight) {
    this(color, verbose, whole, hex, time, highlight, PacketDetail.NONE);
  }

  /** How a line's time is shown. */
  public enum Time {
    /** The local time of day. */
    CLOCK,
    /** The local date and time. */
    DATE,
    /** As in JSON. */
    UTC,
    /** Seconds since 1970. */
    EPOCH,
    /** Seconds since the first record. */
    RELATIVE,
    /** Seconds since the record before. */
    DELTA,
    NONE
  }
}
