package dev.inspect.decoder.record;

/** Takes a few words about a header or a payload, for a packet's line. */
public interface Synopsis {
  /** Adds our own ASCII. Never pass captured text. */
  Synopsis words(String words);

  /** Adds captured bytes. */
  Synopsis text(byte[] data, int at, int length);

  Synopsis number(long value);

  Synopsis ip(byte[] data, int at, int length);

  Synopsis mac(byte[] data, int at, int length);

  /** Says how bad the news in the following words is. */
  Synopsis severity(Severity severity);

  /** How bad some news is. */
  enum Severity {
    NONE,
    WARNING,
    ERROR
  }
}
