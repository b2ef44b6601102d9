package dev.inspect.decoder.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/** A field's name, with its JSON form made once. Keep those that are fixed in constants. */
public final class Key {
  /** Stands for the name that the items of a list do not have. */
  public static final Key ITEM = new Key("", new byte[0]);

  public static final Key TYPE = of("type");
  public static final Key TIME = of("time");
  public static final Key PROTO = of("proto");
  public static final Key SRC = of("src");
  public static final Key SPORT = of("sport");
  public static final Key DST = of("dst");
  public static final Key DPORT = of("dport");
  public static final Key FLOW = of("flow");
  public static final Key NOTES = of("notes");
  public static final Key PAYLOAD_LEN = of("payload_len");
  static final Key PAYLOAD_TEXT = of("payload_text");
  static final Key PAYLOAD_HEX = of("payload_hex");

  private final String name;
  private final byte[] json;

  /** The start of {@link #json}. Two stores are several times faster than a short copy. */
  private final long first;

  private final long second;

  private Key(String name, byte[] json) {
    this.name = name;
    this.json = json;
    ByteBuffer start = ByteBuffer.wrap(Arrays.copyOf(json, 16)).order(ByteOrder.LITTLE_ENDIAN);
    first = start.getLong();
    second = start.getLong();
  }

  /** Makes a key. The name may come from the wire, as an HTTP header's does. */
  public static Key of(String name) {
    byte[] bytes = name.getBytes(UTF_8);
    Buffer json = new Buffer(bytes.length + 3).put('"');
    boolean plain = true;
    for (byte b : bytes) {
      plain &= b > '"' && b != '\\' && b != 0x7f;
    }
    if (plain) {
      json.put(bytes);
    } else {
      Escapes.json(json, bytes, 0, bytes.length);
    }
    json.put('"').put(':');
    return new Key(name, Arrays.copyOf(json.bytes, json.size));
  }

  public String name() {
    return name;
  }

  /** Writes {@code "name":}, or for {@link #ITEM} nothing. */
  Buffer writeJson(Buffer out) {
    if (json.length > 2 * Long.BYTES) {
      return out.put(json);
    }
    byte[] bytes = out.reserve(2 * Long.BYTES);
    Buffer.LONG.set(bytes, out.size, first);
    Buffer.LONG.set(bytes, out.size + Long.BYTES, second);
    out.size += json.length;
    return out;
  }
}
