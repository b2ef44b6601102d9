package dev.inspect.decoder.memory;

import org.jspecify.annotations.Nullable;

/** How many bytes of the heap things take, with compressed pointers and compact strings. */
public final class Footprint {
  /** A place in a list, with its part of the room to grow. */
  public static final int SLOT = 8;

  /** An entry of a linked hash map, with its part of the table. */
  public static final int ENTRY = 56;

  private static final int STRING = 24;
  private static final int ARRAY = 16;

  private Footprint() {}

  /** An array whose elements take this many bytes in all. */
  public static long array(long bytes) {
    return (ARRAY + bytes + 7) & ~7L;
  }

  public static long of(@Nullable String text) {
    if (text == null || text.isEmpty()) {
      return 0;
    }
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) > 0xff) {
        return STRING + array(2L * text.length());
      }
    }
    return STRING + array(text.length());
  }
}
