package dev.inspect.decoder.echo;

/** Allows so many events a second, and a burst of one second's worth. */
final class RateLimit {
  private final double perSecond;
  private double tokens;
  private long last;

  RateLimit(long perSecond) {
    this.perSecond = (double) perSecond;
    tokens = this.perSecond;
  }

  boolean allows(long nanos) {
    tokens = Math.min(perSecond, tokens + (double) Math.max(0, nanos - last) * perSecond / 1e9);
    last = nanos;
    if (tokens < 1) {
      return false;
    }
    tokens--;
    return true;
  }
}
