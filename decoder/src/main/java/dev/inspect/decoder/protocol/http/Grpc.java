package dev.inspect.decoder.protocol.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.message.parse.Body;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.Cutoff;
import dev.inspect.decoder.message.parse.Decompressor;
import dev.inspect.decoder.message.parse.Headers;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.MessageFields;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Role;
import dev.inspect.decoder.message.parse.Scan;
import java.net.URLDecoder;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One direction of a gRPC call: messages, and from the server a status in the trailers.
 *
 * <pre>
 * | compressed 1 | length 4 | message ...
 * </pre>
 */
final class Grpc implements Content {
  static final String NAME = "grpc";
  private static final int PREFIX = 5;
  private static final List<String> STATUSES =
      List.of(
          "OK",
          "CANCELLED",
          "UNKNOWN",
          "INVALID_ARGUMENT",
          "DEADLINE_EXCEEDED",
          "NOT_FOUND",
          "ALREADY_EXISTS",
          "PERMISSION_DENIED",
          "RESOURCE_EXHAUSTED",
          "FAILED_PRECONDITION",
          "ABORTED",
          "OUT_OF_RANGE",
          "UNIMPLEMENTED",
          "INTERNAL",
          "UNAVAILABLE",
          "DATA_LOSS",
          "UNAUTHENTICATED");

  private final Channel channel;
  private final Head head;
  private final String method;
  private final Body body;
  private long prefix;
  private int prefixSize;
  private boolean lost;

  Grpc(Channel channel, Head head) {
    this.channel = channel;
    this.head = head;
    method =
        head.exchange() == null ? "" : Scan.shorten(head.exchange().target(), Exchange.MAX_METHOD);
    if (head.exchange() != null) {
      head.exchange().grpc = true;
    }
    body = new Body(channel.account());
  }

  @Override
  public void data(byte[] data, int at, int end) {
    for (int i = at; i < end; ) {
      if (lost) {
        body.add(data, i, end);
        return;
      } else if (prefixSize == PREFIX) {
        i = body.read(data, i, end);
      } else if (prefixSize == 0 && (data[i] & 0xfe) != 0) {
        lost = true;
      } else {
        prefix = (prefixSize == 0 ? 0 : prefix << 8) | Wire.u8(data, i++);
        body.expect(++prefixSize == PREFIX ? prefix & 0xffff_ffffL : 0);
      }
      if (prefixSize == PREFIX && body.awaited() == 0) {
        emit(null);
      }
    }
  }

  /** Most messages start a frame, so the next one is the place to try again. */
  @Override
  public void pieceEnd() {
    if (lost && body.length() > 0) {
      channel.emit(
          identify(Message.error(NAME, "not the start of a message")).payload(body.take()));
    }
    lost = false;
  }

  @Override
  public void lose(long missing) {
    if (prefixSize == PREFIX && body.skip(missing)) {
      if (body.awaited() == 0) {
        emit(null);
      }
      return;
    } else if (prefixSize == PREFIX) {
      emit(Cutoff.GAP);
    }
    prefixSize = 0;
    lost = true;
  }

  private void emit(@Nullable Cutoff why) {
    prefixSize = 0;
    Payload sent = body.take();
    // Only to collect the payload and the notes: the summary needs them first.
    Message unpacked = new Message(NAME, "", "").payload(sent).cut(why);
    boolean compressed = prefix >>> 32 != 0;
    if (compressed) {
      String coding = head.headers().lower("grpc-encoding");
      Decompressor.Wrapper wrapper = Decompressor.Wrapper.of(coding.isEmpty() ? "gzip" : coding);
      if (wrapper == null) {
        unpacked.note("its encoding is not decoded");
      } else {
        Decompressor.inflate(channel.account(), wrapper, sent, unpacked);
      }
    }
    Payload payload = requireNonNull(unpacked.payload());
    Protobuf fields = payload.whole() && unpacked.notes().isEmpty() ? Protobuf.read(payload) : null;
    String kind = head.isRequest() ? "request" : "response";
    String values = fields == null ? "" : " " + fields.oneLine();
    String summary = (kind + " " + method).strip() + values;
    Message message = identify(new Message(NAME, kind, summary)).payload(payload);
    unpacked.notes().forEach(message::note);
    if (fields != null) {
      message.with(fields::describe).rendering(fields::lines).shown(Message.Shown.ON_REQUEST);
    }
    if (!head.isRequest()) {
      message.answers(head.exchange(), Role.PART).gist(kind + values);
    } else if (head.exchange() != null) {
      message.asks(head.exchange()).gist(method + values);
      head.exchange().sentAt(channel.time());
    }
    channel.emit(compressed ? message.with(MessageFields.ENCODED_LEN, sent.length()) : message);
  }

  private Message identify(Message message) {
    return message.with(HttpFields.STREAM, head.stream()).with(HttpFields.GRPC_METHOD, method);
  }

  @Override
  public void finish(@Nullable Headers trailers, @Nullable Cutoff why) {
    pieceEnd();
    if (prefixSize == PREFIX) {
      emit(why == null ? Cutoff.ENDED : why);
    }
    // A call that fails at once has its status among its headers.
    Headers last = trailers == null ? head.headers() : trailers;
    long code = Scan.number(last.get("grpc-status"), 10);
    if (trailers == null && code < 0) {
      return;
    }
    String name = code < 0 ? "?" : code < STATUSES.size() ? STATUSES.get((int) code) : "" + code;
    String reason = decode(last.get("grpc-message"));
    String outcome = name + (reason.isEmpty() ? "" : ": " + reason);
    Message message =
        identify(new Message(NAME, "status", "status " + outcome))
            .about(method)
            .gist(outcome)
            .trailers(last);
    if (code >= 0) {
      message
          .with(HttpFields.GRPC_STATUS, code)
          .with(HttpFields.STATUS_NAME, name)
          .failed(code != 0);
    }
    channel.emit(message.with(MessageFields.ERROR, reason).answers(head.exchange()));
  }

  private static String decode(String percentEncoded) {
    try {
      return URLDecoder.decode(percentEncoded.replace("+", "%2B"), UTF_8);
    } catch (IllegalArgumentException e) {
      return percentEncoded;
    }
  }
}
