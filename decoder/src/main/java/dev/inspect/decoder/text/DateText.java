package dev.inspect.decoder.text;

import dev.inspect.capture.linux.LocalZone;
import java.time.LocalDate;

/** Writes moments as dates and times of day, working out the calendar once a second. */
public final class DateText {
  private static final int DAY = 86_400;

  private final boolean local;
  private final boolean withDate;
  private Label prefix = new Label("");
  private long prefixStart;
  private long prefixEnd;

  private DateText(boolean local, boolean withDate) {
    this.local = local;
    this.withDate = withDate;
  }

  /** {@code 2024-05-01T12:00:00.000001000Z} */
  public static DateText utc() {
    return new DateText(false, true);
  }

  /** {@code 14:00:00.000001} or {@code 2024-05-01 14:00:00.000001}, in the user's time zone. */
  public static DateText local(boolean withDate) {
    return new DateText(true, withDate);
  }

  public void write(Buffer out, long nanos) {
    if (nanos < prefixStart || nanos >= prefixEnd) {
      prepare(Math.floorDiv(nanos, 1_000_000_000));
    }
    prefix.write(out);
    int fraction = (int) (nanos - prefixStart);
    if (local) {
      out.sixDigits(fraction / 1000);
    } else {
      out.digits(fraction, 9).put('Z');
    }
  }

  private void prepare(long second) {
    prefixStart = second * 1_000_000_000;
    prefixEnd = prefixStart + 1_000_000_000;
    long shifted = local ? second + LocalZone.offset(second) : second;
    Buffer text = new Buffer(32);
    if (withDate) {
      text.ascii(LocalDate.ofEpochDay(Math.floorDiv(shifted, DAY)).toString());
      text.put(local ? ' ' : 'T');
    }
    int time = Math.floorMod(shifted, DAY);
    text.digits(time / 3600, 2).put(':').digits(time / 60 % 60, 2).put(':');
    text.digits(time % 60, 2).put('.');
    prefix = new Label(text.toString());
  }
}
