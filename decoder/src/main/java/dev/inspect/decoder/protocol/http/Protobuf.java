package dev.inspect.decoder.protocol.http;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.WireFormat;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A protobuf message read with no schema. The wire does not say whether counted bytes are text, a
 * message or neither, so that is a guess.
 */
final class Protobuf {
  private static final int MAX_DEPTH = 16;
  private static final int MAX_FIELDS = 20_000;
  private static final int MAX_LINE = 160;

  /** {@code type} says which of {@code bits}, the range of bytes, and {@code fields} applies. */
  private record Member(int number, String type, long bits, int at, int end, List<Member> fields) {}

  private final byte[] data;
  private List<Member> top = List.of();
  private int count;

  private Protobuf(byte[] data) {
    this.data = data;
  }

  /** Returns null if the bytes are not a message, or have too many fields. */
  static @Nullable Protobuf read(Payload payload) {
    Protobuf message = new Protobuf(payload.data());
    List<Member> fields = message.message(payload.at(), payload.end(), 0);
    if (fields == null) {
      return null;
    }
    message.top = fields;
    return message;
  }

  private @Nullable List<Member> message(int at, int end, int depth) {
    try {
      return fields(CodedInputStream.newInstance(data, at, end - at), at, depth, 0);
    } catch (IOException e) {
      return null;
    }
  }

  /** Reads up to {@code endTag}, which is 0 for the end of the bytes. */
  private @Nullable List<Member> fields(CodedInputStream in, int base, int depth, int endTag)
      throws IOException {
    List<Member> fields = new ArrayList<>();
    for (int tag = in.readTag(); tag != endTag; tag = in.readTag()) {
      if (tag == 0 || depth == MAX_DEPTH || ++count > MAX_FIELDS) {
        return null;
      }
      Member field = field(in, tag, base, depth);
      if (field == null) {
        return null;
      }
      fields.add(field);
    }
    return fields;
  }

  private @Nullable Member field(CodedInputStream in, int tag, int base, int depth)
      throws IOException {
    int number = WireFormat.getTagFieldNumber(tag);
    return switch (WireFormat.getTagWireType(tag)) {
      case WireFormat.WIRETYPE_VARINT ->
          new Member(number, "varint", in.readRawVarint64(), 0, 0, List.of());
      case WireFormat.WIRETYPE_FIXED64 ->
          new Member(number, "fixed64", in.readRawLittleEndian64(), 0, 0, List.of());
      case WireFormat.WIRETYPE_FIXED32 ->
          new Member(number, "fixed32", in.readRawLittleEndian32(), 0, 0, List.of());
      case WireFormat.WIRETYPE_LENGTH_DELIMITED -> {
        int length = in.readRawVarint32();
        int at = base + in.getTotalBytesRead();
        in.skipRawBytes(length);
        yield counted(number, at, at + length, depth);
      }
      case WireFormat.WIRETYPE_START_GROUP -> {
        List<Member> group =
            fields(in, base, depth + 1, number << 3 | WireFormat.WIRETYPE_END_GROUP);
        if (group == null) {
          yield null;
        }
        yield new Member(number, "message", 0, 0, 0, group);
      }
      default -> null;
    };
  }

  private Member counted(int number, int at, int end, int depth) {
    boolean text = Scan.isText(data, at, end);
    // A line feed is also the tag of a first field that is a string.
    List<Member> nested =
        text && (at == end || data[at] != '\n') ? null : message(at, end, depth + 1);
    return nested == null
        ? new Member(number, text ? "string" : "bytes", 0, at, end, List.of())
        : new Member(number, "message", 0, at, end, nested);
  }

  void describe(FieldVisitor out) {
    describe(top, out);
  }

  private void describe(List<Member> fields, FieldVisitor out) {
    out.beginList(HttpFields.MEMBERS);
    for (Member field : fields) {
      out.beginObject(Field.ITEM);
      out.number(HttpFields.NUMBER, field.number);
      out.word(HttpFields.TYPE, field.type);
      switch (field.type) {
        case "message" -> describe(field.fields, out);
        case "string" -> out.text(HttpFields.VALUE, data, field.at, field.end - field.at);
        case "bytes" -> out.bytes(HttpFields.VALUE, data, field.at, field.end - field.at);
        default -> out.number(HttpFields.VALUE, field.bits);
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

  private void oneLine(List<Member> fields, StringBuilder line) {
    line.append('{');
    for (int i = 0; i < fields.size() && line.length() <= MAX_LINE; i++) {
      Member field = fields.get(i);
      line.append(i == 0 ? "" : ", ").append(field.number).append(": ");
      if (field.type.equals("message")) {
        oneLine(field.fields, line);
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

  private void lines(List<Member> fields, String indent, StringBuilder text) {
    for (Member field : fields) {
      text.append(indent).append(field.number);
      if (field.type.equals("message")) {
        lines(field.fields, indent + "  ", text.append(" {\n"));
        text.append(indent).append("}\n");
      } else {
        text.append(": ").append(value(field)).append('\n');
      }
    }
  }

  private String value(Member field) {
    return switch (field.type) {
      case "string" -> '"' + Scan.string(data, field.at, field.end) + '"';
      case "bytes" -> "0x" + HexFormat.of().formatHex(data, field.at, field.end);
      case "fixed64" -> real(Double.longBitsToDouble(field.bits), field);
      case "fixed32" -> real(Float.intBitsToFloat((int) field.bits), field);
      default -> String.valueOf(field.bits);
    };
  }

  /** An integer's bits seldom make a floating-point number of an everyday size. */
  private static String real(Number value, Member field) {
    double size = Math.abs(value.doubleValue());
    return size > 1e-9 && size < 1e15 ? value.toString() : String.valueOf(field.bits);
  }
}
