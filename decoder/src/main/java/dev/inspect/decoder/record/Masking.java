package dev.inspect.decoder.record;

/** Where passwords, tokens and cookies are hidden. */
public enum Masking {
  NONE,
  /** Only in summaries, for output that programs read. */
  SUMMARIES,
  /** In headers and payloads too, for output that people read and hand on. */
  ALL
}
