package dev.inspect.decoder.protocol.http;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.DescriptorProtos.FieldDescriptorProto;
import com.google.protobuf.WireFormat;
import dev.inspect.decoder.message.parse.Scan;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads a protobuf message. The wire does not say whether counted bytes are text, a message or
 * neither, so that is a guess for a field that is not declared, or does not fit its declaration.
 */
final class ProtobufReader {
  private static final int MAX_DEPTH = 16;
  private static final int MAX_FIELDS = 20_000;
  private static final String ANY = ".google.protobuf.Any";

  private final byte[] data;
  private final DescriptorSet declared;
  private int count;

  ProtobufReader(byte[] data, DescriptorSet declared) {
    this.data = data;
    this.declared = declared;
  }

  /** Returns null if the bytes are not a message, or have too many fields. */
  @Nullable List<ProtobufMember> message(int at, int end, int depth, String type) {
    try {
      return fields(CodedInputStream.newInstance(data, at, end - at), at, depth, 0, type);
    } catch (IOException e) {
      return null;
    }
  }

  /** Reads up to {@code endTag}, which is 0 for the end of the bytes. */
  private @Nullable List<ProtobufMember> fields(
      CodedInputStream in, int base, int depth, int endTag, String type) throws IOException {
    List<ProtobufMember> fields = new ArrayList<>();
    for (int tag = in.readTag(); tag != endTag; tag = in.readTag()) {
      if (tag == 0 || depth == MAX_DEPTH || ++count > MAX_FIELDS) {
        return null;
      }
      int number = WireFormat.getTagFieldNumber(tag);
      int wire = WireFormat.getTagWireType(tag);
      FieldDescriptorProto field = declared.field(type, number);
      if (wire == WireFormat.WIRETYPE_LENGTH_DELIMITED) {
        int length = in.readRawVarint32();
        int at = base + in.getTotalBytesRead();
        in.skipRawBytes(length);
        fields.addAll(
            counted(
                number, field, at, at + length, depth, type.equals(ANY) ? packedType(fields) : ""));
      } else if (wire == WireFormat.WIRETYPE_START_GROUP) {
        int last = number << 3 | WireFormat.WIRETYPE_END_GROUP;
        List<ProtobufMember> group =
            fields(in, base, depth + 1, last, field == null ? "" : field.getTypeName());
        if (group == null) {
          return null;
        }
        fields.add(
            ProtobufMember.message(number, group).named(field == null ? "" : field.getName()));
      } else {
        ProtobufMember raw = scalar(in, number, wire);
        if (raw == null) {
          return null;
        }
        fields.add(field != null && wireType(field) == wire ? typed(raw, field) : raw);
      }
    }
    return fields;
  }

  /** An Any names the type of its second field at the end of its first. */
  private String packedType(List<ProtobufMember> fields) {
    String url =
        fields.size() == 1 ? Scan.string(data, fields.get(0).at(), fields.get(0).end()) : "";
    return url.isEmpty() ? "" : "." + url.substring(url.lastIndexOf('/') + 1);
  }

  private static @Nullable ProtobufMember scalar(CodedInputStream in, int number, int wire)
      throws IOException {
    return switch (wire) {
      case WireFormat.WIRETYPE_VARINT ->
          ProtobufMember.scalar(number, "varint", in.readRawVarint64());
      case WireFormat.WIRETYPE_FIXED64 ->
          ProtobufMember.scalar(number, "fixed64", in.readRawLittleEndian64());
      case WireFormat.WIRETYPE_FIXED32 ->
          ProtobufMember.scalar(number, "fixed32", in.readRawLittleEndian32());
      default -> null;
    };
  }

  private static int wireType(FieldDescriptorProto field) {
    return switch (field.getType()) {
      case TYPE_DOUBLE, TYPE_FIXED64, TYPE_SFIXED64 -> WireFormat.WIRETYPE_FIXED64;
      case TYPE_FLOAT, TYPE_FIXED32, TYPE_SFIXED32 -> WireFormat.WIRETYPE_FIXED32;
      case TYPE_STRING, TYPE_BYTES, TYPE_MESSAGE, TYPE_GROUP ->
          WireFormat.WIRETYPE_LENGTH_DELIMITED;
      default -> WireFormat.WIRETYPE_VARINT;
    };
  }

  private ProtobufMember typed(ProtobufMember raw, FieldDescriptorProto field) {
    ProtobufMember member = raw.named(field.getName());
    long bits = raw.bits();
    return switch (field.getType()) {
      case TYPE_DOUBLE -> member.meaning(String.valueOf(Double.longBitsToDouble(bits)));
      case TYPE_FLOAT -> member.meaning(String.valueOf(Float.intBitsToFloat((int) bits)));
      case TYPE_BOOL -> member.meaning(String.valueOf(bits != 0));
      case TYPE_SINT32, TYPE_SINT64 -> member.meaning(CodedInputStream.decodeZigZag64(bits));
      case TYPE_UINT32, TYPE_FIXED32 -> member.meaning(bits & 0xffff_ffffL);
      case TYPE_UINT64, TYPE_FIXED64 ->
          bits < 0 ? member.meaning(Long.toUnsignedString(bits)) : member;
      case TYPE_INT32 -> member.meaning(bits << 32 >> 32);
      case TYPE_ENUM -> {
        String constant = declared.constant(field.getTypeName(), (int) bits);
        yield constant == null ? member : member.meaning(constant);
      }
      default -> member;
    };
  }

  /** {@code inner} is the type of the bytes, where that is known from other than their field. */
  private List<ProtobufMember> counted(
      int number, @Nullable FieldDescriptorProto field, int at, int end, int depth, String inner) {
    if (field == null) {
      return List.of(guess(number, at, end, depth));
    } else if (wireType(field) != WireFormat.WIRETYPE_LENGTH_DELIMITED) {
      List<ProtobufMember> items = packed(field, at, end);
      return items == null ? List.of(guess(number, at, end, depth)) : items;
    }
    String type = inner.isEmpty() ? field.getTypeName() : inner;
    List<ProtobufMember> nested = type.isEmpty() ? null : message(at, end, depth + 1, type);
    boolean text = field.getType() == FieldDescriptorProto.Type.TYPE_STRING;
    ProtobufMember member =
        nested != null
            ? ProtobufMember.message(number, nested)
            : ProtobufMember.counted(number, text ? "string" : "bytes", at, end);
    return List.of(member.named(field.getName()));
  }

  private @Nullable List<ProtobufMember> packed(FieldDescriptorProto field, int at, int end) {
    if (field.getLabel() != FieldDescriptorProto.Label.LABEL_REPEATED) {
      return null;
    }
    List<ProtobufMember> items = new ArrayList<>();
    CodedInputStream in = CodedInputStream.newInstance(data, at, end - at);
    try {
      while (!in.isAtEnd()) {
        if (count + items.size() == MAX_FIELDS) {
          return List.of(
              ProtobufMember.counted(field.getNumber(), "bytes", at, end).named(field.getName()));
        }
        items.add(typed(requireNonNull(scalar(in, field.getNumber(), wireType(field))), field));
      }
    } catch (IOException e) {
      return null;
    }
    count += items.size();
    return items;
  }

  private ProtobufMember guess(int number, int at, int end, int depth) {
    boolean text = Scan.isText(data, at, end);
    // A line feed is also the tag of a first field that is a string.
    List<ProtobufMember> nested =
        text && (at == end || data[at] != '\n') ? null : message(at, end, depth + 1, "");
    return nested == null
        ? ProtobufMember.counted(number, text ? "string" : "bytes", at, end)
        : ProtobufMember.message(number, nested);
  }
}
