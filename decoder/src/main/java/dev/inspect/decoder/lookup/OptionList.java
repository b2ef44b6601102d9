package dev.inspect.decoder.lookup;

import dev.inspect.decoder.packet.HeaderSpans;

/** Walks the options after the first twenty bytes of a TCP or an IPv4 header. */
final class OptionList {
  static final int START = 20;
  static final int WINDOW_SCALE = 3;

  private OptionList() {}

  /** The header's length, by its own word; negative if that was not captured. */
  static int headerLength(HeaderSpans.Span header) {
    long size =
        header.type() == HeaderSpans.SpanType.TCP
            ? header.unsigned(12, 1) >> 4
            : header.unsigned(0, 1) & 15;
    return (int) size * 4;
  }

  /** Returns where the option at {@code at} ends, or -1 if there is no whole one. */
  static int end(HeaderSpans.Span header, int at) {
    int limit = Math.min(headerLength(header), header.captured());
    if (at >= limit) {
      return -1;
    }
    long kind = header.unsigned(at, 1);
    long size = kind <= 1 ? 1 : header.unsigned(at + 1, 1);
    return (kind > 1 && size < 2) || at + size > limit ? -1 : at + (int) size;
  }

  /** Returns where the first option of a kind and of at least {@code size} bytes is, or -1. */
  static int find(HeaderSpans.Span header, int kind, int size) {
    for (int at = START, end; (end = end(header, at)) > 0; at = end) {
      long found = header.unsigned(at, 1);
      if (found == kind && end - at >= size) {
        return at;
      } else if (found == 0) {
        break;
      }
    }
    return -1;
  }
}
