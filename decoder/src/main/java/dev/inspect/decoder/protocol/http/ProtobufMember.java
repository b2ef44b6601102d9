package dev.inspect.decoder.protocol.http;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A field of a protobuf message.
 *
 * @param name what a descriptor set calls it, or ""
 * @param type says which of {@code bits}, the range of bytes, and {@code fields} applies
 * @param text its value, if its declared type makes that something other than {@code bits}
 */
record ProtobufMember(
    int number,
    String name,
    String type,
    long bits,
    @Nullable String text,
    int at,
    int end,
    List<ProtobufMember> fields) {
  static ProtobufMember scalar(int number, String type, long bits) {
    return new ProtobufMember(number, "", type, bits, null, 0, 0, List.of());
  }

  static ProtobufMember counted(int number, String type, int at, int end) {
    return new ProtobufMember(number, "", type, 0, null, at, end, List.of());
  }

  static ProtobufMember message(int number, List<ProtobufMember> fields) {
    return new ProtobufMember(number, "", "message", 0, null, 0, 0, fields);
  }

  ProtobufMember named(String declared) {
    return new ProtobufMember(number, declared, type, bits, text, at, end, fields);
  }

  ProtobufMember meaning(long value) {
    return new ProtobufMember(number, name, type, value, null, at, end, fields);
  }

  ProtobufMember meaning(Object value) {
    return new ProtobufMember(number, name, type, bits, value.toString(), at, end, fields);
  }

  String label() {
    return name.isEmpty() ? String.valueOf(number) : name;
  }
}
