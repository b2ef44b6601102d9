package dev.inspect.decoder.format.layout;

import dev.inspect.capture.Frame;
import dev.inspect.decoder.format.layout.TextOptions.Time;
import dev.inspect.decoder.text.Buffer;
import dev.inspect.decoder.text.DateText;

/** The time that opens a line, in the form that the user chose. */
final class TimeColumn {
  private final Time form;
  private final DateText dates;

  /** What a relative time counts from. */
  long origin = Frame.NO_TIME;

  TimeColumn(Time form) {
    this.form = form;
    dates = form == Time.UTC ? DateText.utc() : DateText.local(form == Time.DATE);
  }

  int width() {
    return switch (form) {
      case CLOCK -> 15;
      case DATE -> 26;
      case UTC -> 30;
      case EPOCH -> 17;
      case RELATIVE, DELTA -> 11;
      case NONE -> 0;
    };
  }

  void write(Buffer out, long nanos) {
    if (nanos == Frame.NO_TIME) {
      out.put('-').spaces(width() - 1);
    } else if (form == Time.EPOCH) {
      out.seconds(nanos, 6);
    } else if (form == Time.RELATIVE || form == Time.DELTA) {
      long elapsed = origin == Frame.NO_TIME ? 0 : nanos - origin;
      if (origin == Frame.NO_TIME || form == Time.DELTA) {
        origin = nanos;
      }
      int whole = (int) Math.min(Math.abs(elapsed / 1_000_000_000), Integer.MAX_VALUE);
      out.spaces((elapsed < 0 ? 3 : 4) - Buffer.digitCount(whole)).seconds(elapsed, 6);
    } else {
      dates.write(out, nanos);
    }
  }
}
