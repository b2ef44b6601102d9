package dev.inspect.decoder.protocol.http;

import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.Schema;
import java.util.List;

/** The fields of HTTP's messages, in either version, and of gRPC's. */
final class HttpFields {
  static final Schema HTTP = new Schema();
  static final Field METHOD =
      HTTP.add(Field.text("method", "The request's method; on its response too."));
  static final Field TARGET =
      HTTP.add(Field.text("target", "The request's path and query; on its response too."));
  static final Field HOST = HTTP.add(Field.text("host", "The host that the request names."));
  static final Field STATUS = HTTP.add(Field.number("status", "The response's status code."));
  static final Field REASON =
      HTTP.add(
          Field.text("reason", "The words after the status code; in HTTP/2, those of a `goaway`."));
  static final Field VERSION = HTTP.add(Field.text("version", "Such as `HTTP/1.1`."));
  static final Field ENCODING = HTTP.add(Field.text("encoding", "The body's content coding."));
  static final Field EVENT = HTTP.add(Field.text("event", "The name of a server-sent event."));
  static final Field TOTAL_LEN =
      HTTP.add(Field.number("total_len", "On an `end`: the length of the whole body."));

  static final Schema HTTP2 = new Schema().include(HTTP);
  static final Field STREAM = HTTP2.add(Field.number("stream", "The stream's number."));
  static final Field CODE =
      HTTP2.add(Field.number("code", "The error code of a `reset` or a `goaway`."));
  static final Field LAST_STREAM =
      HTTP2.add(Field.number("last_stream", "The last stream that a `goaway` lets finish."));
  static final Field GRPC_METHOD =
      HTTP2.add(Field.text("method", "In gRPC: the service and method."));
  static final Field GRPC_STATUS = HTTP2.add(Field.number("status", "In gRPC: the status code."));
  static final Field STATUS_NAME =
      HTTP2.add(Field.text("status_name", "In gRPC: the status, such as `NOT_FOUND`."));

  static final Field MESSAGE_TYPE =
      HTTP2.add(Field.text("message_type", "In gRPC: the type that `--proto` gives a message."));

  static final Schema PROTOBUF = new Schema();
  static final Field NUMBER = PROTOBUF.require(Field.number("number", "The field's number."));
  static final Field FIELD_NAME = PROTOBUF.add(Field.text("name", "Its name, with `--proto`."));
  static final Field TYPE =
      PROTOBUF.require(
          Field.choice(
              "type",
              "Its type; among the last three, a guess unless it has a name.",
              List.of("varint", "fixed32", "fixed64", "string", "bytes", "message")));
  static final Field VALUE =
      PROTOBUF.add(
          Field.numberOrText(
              "value", "Its value; bytes are in hex, and a declared float, flag or enum is text."));
  static final Field MEMBERS =
      PROTOBUF.add(
          HTTP2.add(
              Field.object("fields", "In gRPC: the fields of a protobuf message.", PROTOBUF)
                  .repeated()));

  private HttpFields() {}
}
