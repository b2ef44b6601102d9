package dev.inspect.decoder.protocol.http;

import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A protobuf message, as fields and as text. */
final class Protobuf {
  private static final int MAX_LINE = 160;

  private final byte[] data;
  private final List<ProtobufMember> top;

  private Protobuf(byte[] data, List<ProtobufMember> top) {
    this.data = data;
    this.top = top;
  }

  /** Returns null if the bytes are not a message, or have too many fields. */
  static @Nullable Protobuf read(Payload payload, DescriptorSet declared, String type) {
    List<ProtobufMember> fields =
        new ProtobufReader(payload.data(), declared).message(payload.at(), payload.end(), 0, type);
    return fields == null ? null : new Protobuf(payload.data(), fields);
  }

  void describe(FieldVisitor out) {
    describe(top, out);
  }

  private void describe(List<ProtobufMember> fields, FieldVisitor out) {
    out.beginList(HttpFields.MEMBERS);
    for (ProtobufMember field : fields) {
      out.beginObject(Field.ITEM);
      out.number(HttpFields.NUMBER, field.number());
      if (!field.name().isEmpty()) {
        out.text(HttpFields.FIELD_NAME, field.name());
      }
      out.word(HttpFields.TYPE, field.type());
      switch (field.type()) {
        case "message" -> describe(field.fields(), out);
        case "string" -> out.text(HttpFields.VALUE, data, field.at(), field.end() - field.at());
        case "bytes" -> out.bytes(HttpFields.VALUE, data, field.at(), field.end() - field.at());
        default -> {
          String text = field.text();
          if (text == null) {
            out.number(HttpFields.VALUE, field.bits());
          } else {
            out.text(HttpFields.VALUE, text);
          }
        }
      }
      out.endObject();
    }
    out.endList();
  }

  String oneLine() {
    StringBuilder line = new StringBuilder();
    oneLine(top, line);
    return Scan.shorten(line.toString(), MAX_LINE);
  }

  private void oneLine(List<ProtobufMember> fields, StringBuilder line) {
    line.append('{');
    for (int i = 0; i < fields.size() && line.length() <= MAX_LINE; i++) {
      ProtobufMember field = fields.get(i);
      line.append(i == 0 ? "" : ", ").append(field.label()).append(": ");
      if (field.type().equals("message")) {
        oneLine(field.fields(), line);
      } else {
        line.append(value(field));
      }
    }
    line.append('}');
  }

  /** The fields laid out as protoc --decode_raw has them. */
  String lines() {
    StringBuilder text = new StringBuilder();
    lines(top, "", text);
    return text.toString();
  }

  private void lines(List<ProtobufMember> fields, String indent, StringBuilder text) {
    for (ProtobufMember field : fields) {
      text.append(indent).append(field.label());
      if (field.type().equals("message")) {
        lines(field.fields(), indent + "  ", text.append(" {\n"));
        text.append(indent).append("}\n");
      } else {
        text.append(": ").append(value(field)).append('\n');
      }
    }
  }

  private String value(ProtobufMember field) {
    String text = field.text();
    if (text != null) {
      return text;
    }
    return switch (field.type()) {
      case "string" -> '"' + Scan.string(data, field.at(), field.end()) + '"';
      case "bytes" -> "0x" + HexFormat.of().formatHex(data, field.at(), field.end());
      case "fixed64" -> real(Double.longBitsToDouble(field.bits()), field);
      case "fixed32" -> real(Float.intBitsToFloat((int) field.bits()), field);
      default -> String.valueOf(field.bits());
    };
  }

  /** An integer's bits seldom make a floating-point number of an everyday size. */
  private static String real(Number value, ProtobufMember field) {
    double size = Math.abs(value.doubleValue());
    return field.name().isEmpty() && size > 1e-9 && size < 1e15
        ? value.toString()
        : String.valueOf(field.bits());
  }
}
