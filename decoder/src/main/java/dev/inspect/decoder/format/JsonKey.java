package dev.inspect.decoder.format;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.inspect.decoder.text.Buffer;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/** A field's name as JSON, made once. */
final class JsonKey {
  private final byte[] json;

  /** The start of {@link #json}. Two stores are several times faster than a short copy. */
  private final long first;

  private final long second;

  /** An item of a list has an empty name, and no key. */
  JsonKey(String name) {
    json = (name.isEmpty() ? "" : '"' + name + "\":").getBytes(US_ASCII);
    ByteBuffer start = ByteBuffer.wrap(Arrays.copyOf(json, 16)).order(ByteOrder.LITTLE_ENDIAN);
    first = start.getLong();
    second = start.getLong();
  }

  Buffer write(Buffer out) {
    return json.length > 2 * Long.BYTES ? out.put(json) : out.words(first, second, json.length);
  }
}
