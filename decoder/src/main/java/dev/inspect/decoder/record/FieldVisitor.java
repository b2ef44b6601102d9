package dev.inspect.decoder.record;

import dev.inspect.capture.Frame;
import dev.inspect.decoder.text.Utf8;
import java.util.List;

/**
 * Takes the values of a record, in order. In a list, every field is {@link Field#ITEM}. An array is
 * valid only during the call.
 */
public interface FieldVisitor {
  /**
   * Whether a field of the present object is read. A record asks before it computes a costly value,
   * and may give a cheap one without asking.
   */
  default boolean wants(Field field) {
    return true;
  }

  void number(Field field, long value);

  /** Takes a number that people read in hex, such as an EtherType. */
  default void code(Field field, int value, int hexDigits) {
    number(field, value & 0xffff_ffffL);
  }

  /** Takes a finite number that need not be whole. */
  void real(Field field, double value);

  void duration(Field field, long nanos);

  /** Takes a moment. {@link Frame#NO_TIME} means that the field is absent. */
  void time(Field field, long nanos);

  void ip(Field field, byte[] data, int at, int length);

  void mac(Field field, byte[] data, int at, int length);

  /** Takes captured text. */
  void text(Field field, byte[] data, int at, int length);

  /** Takes text, which may come from the wire. */
  default void text(Field field, String value) {
    byte[] bytes = Utf8.encode(value);
    text(field, bytes, 0, bytes.length);
  }

  /** Takes one of our own ASCII words, such as "udp". Never pass captured text. */
  default void word(Field field, String value) {
    text(field, value);
  }

  void bytes(Field field, byte[] data, int at, int length);

  void flag(Field field, boolean value);

  /** Takes a member of a {@link Field#map}. Both strings may come from the wire. */
  void entry(String name, String value);

  void beginObject(Field field);

  void endObject();

  void beginList(Field field);

  void endList();

  /** Takes a list of texts. */
  default void texts(Field field, List<String> values) {
    beginList(field);
    for (String value : values) {
      text(Field.ITEM, value);
    }
    endList();
  }

  /** Takes {@code payload_len}, and {@code payload_text} or {@code payload_hex}. */
  default void payload(byte[] data, int at, int length) {
    number(CommonFields.PAYLOAD_LEN, length);
    if (!wants(CommonFields.PAYLOAD_TEXT) && !wants(CommonFields.PAYLOAD_HEX)) {
      return;
    }
    if (Utf8.isValid(data, at, length)) {
      text(CommonFields.PAYLOAD_TEXT, data, at, length);
    } else {
      bytes(CommonFields.PAYLOAD_HEX, data, at, length);
    }
  }
}
