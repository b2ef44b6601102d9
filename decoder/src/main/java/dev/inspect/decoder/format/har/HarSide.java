package dev.inspect.decoder.format.har;

import dev.inspect.decoder.call.CallRecord;
import dev.inspect.decoder.format.redact.Redaction;
import dev.inspect.decoder.message.MessageContent;
import dev.inspect.decoder.message.parse.Headers;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.NoFields;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A request or a response, gathered from the messages on one side of a call. */
final class HarSide {
  record Pair(String name, String value) {}

  final List<Pair> headers = new ArrayList<>();
  final List<Pair> trailers = new ArrayList<>();

  /** Without chunks, and inflated. It stops where something is lacking. */
  final Payload body;

  /** The length of the whole body, as far as it is known. */
  final long length;

  private final Map<String, String> fields = new HashMap<>();

  HarSide(CallRecord.Half half, Redaction redaction) {
    half.describeFields(new Fields());
    List<MessageContent> parts = half.parts();
    ByteArrayOutputStream joined = new ByteArrayOutputStream(0);
    long prefixes = 0;
    boolean whole = true;
    for (int i = 0; i < parts.size(); i++) {
      Message part = parts.get(i).message();
      add(headers.isEmpty() ? part.headers() : null, redaction, headers);
      // A gRPC call that fails at once has its status among its headers.
      add(
          part.trailers() == parts.get(0).message().headers() ? null : part.trailers(),
          redaction,
          trailers);
      Payload payload = part.payload();
      whole &= i < parts.size() - 1 || half.omitted() == 0;
      if (payload != null && whole) {
        if (part.protocol().equals("grpc") && part.kind() != null) {
          // The parser has taken each message out of its frame, and inflated it.
          byte[] prefix =
              ByteBuffer.allocate(5).put((byte) 0).putInt((int) payload.length()).array();
          joined.writeBytes(prefix);
          prefixes += prefix.length;
        }
        joined.write(payload.data(), payload.at(), payload.kept());
        whole = payload.whole();
      }
    }
    length = Math.max(half.length() + prefixes, joined.size());
    body =
        new Payload(
            joined.toByteArray(), 0, joined.size(), whole ? joined.size() : Payload.UNKNOWN, 0);
  }

  private static void add(@Nullable Headers sent, Redaction redaction, List<Pair> pairs) {
    for (int i = 0; sent != null && i < sent.count(); i++) {
      pairs.add(new Pair(redaction.text(sent.name(i)), redaction.header(sent, i)));
    }
  }

  /** The values of a header, masked. */
  List<String> all(String name) {
    return headers.stream()
        .filter(pair -> pair.name.equalsIgnoreCase(name))
        .map(Pair::value)
        .toList();
  }

  /** The first of them, or "". */
  String header(String name) {
    for (Pair pair : headers) {
      if (pair.name.equalsIgnoreCase(name)) {
        return pair.value;
      }
    }
    return "";
  }

  /** A field of the protocol's, not masked, or "". */
  String field(String name) {
    return fields.getOrDefault(name, "");
  }

  /** A pseudo-header of HTTP/2 or 3, or else the field: gRPC's messages overwrite those. */
  String stated(String pseudoHeader, String field) {
    String value = header(pseudoHeader);
    return value.isEmpty() ? field(field) : value;
  }

  /** The body's length as it was sent, or -1. */
  long sentLength() {
    if (field("encoding").isEmpty()) {
      return length;
    }
    String encoded = field("encoded_len");
    return Scan.number(encoded.isEmpty() ? header("content-length") : encoded, 10);
  }

  private final class Fields extends NoFields {
    @Override
    public boolean wants(Field field) {
      return field.members() == null;
    }

    @Override
    public void number(Field field, long value) {
      text(field, Long.toString(value));
    }

    @Override
    public void flag(Field field, boolean value) {
      text(field, Boolean.toString(value));
    }

    @Override
    public void text(Field field, String value) {
      fields.put(field.name(), value);
    }
  }
}
