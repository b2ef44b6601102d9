package dev.inspect.decoder.message.parse;

import dev.inspect.decoder.text.Utf8;
import java.util.Arrays;

/**
 * The bytes of a message, or as many of the first as were kept.
 *
 * @param length the true length, or {@link #UNKNOWN}
 * @param missing how many of the bytes on the wire the capture lacks
 */
@SuppressWarnings("ArrayRecordComponent") // A view of bytes, never compared.
public record Payload(byte[] data, int at, int kept, long length, long missing) {
  public static final long UNKNOWN = -1;

  public static Payload of(byte[] data, int at, int end) {
    return new Payload(data, at, end - at, end - at, 0);
  }

  public int end() {
    return at + kept;
  }

  public boolean whole() {
    return kept == length;
  }

  /** The same bytes, as the start of something of another length. */
  public Payload withLength(long trueLength) {
    return new Payload(data, at, kept, trueLength, missing);
  }

  public static Payload of(String text) {
    byte[] bytes = Utf8.encode(text);
    return of(bytes, 0, bytes.length);
  }

  /** Returns an equal payload that owns its bytes. */
  public Payload copy() {
    return new Payload(Arrays.copyOfRange(data, at, end()), 0, kept, length, missing);
  }
}
