package dev.inspect.decoder.text;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.util.Arrays;

/** A few ASCII characters of our own, made ready to be written many times. */
public final class Label {
  private static final int QUICK = 2 * Long.BYTES;

  private final byte[] bytes;

  /** The start of {@link #bytes}. Two stores are several times faster than a short copy. */
  private final long first;

  private final long second;

  public Label(String ascii) {
    bytes = ascii.getBytes(US_ASCII);
    byte[] start = Arrays.copyOf(bytes, QUICK);
    first = (long) Buffer.LONG.get(start, 0);
    second = (long) Buffer.LONG.get(start, Long.BYTES);
  }

  public Buffer write(Buffer out) {
    return bytes.length > QUICK ? out.put(bytes) : out.words(first, second, bytes.length);
  }
}
