package dev.inspect.decoder.protocol.http;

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
import dev.inspect.decoder.text.Utf8;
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

  /** The usual port. It is among those that clients pick, so a flow may have its ends mixed up. */
  static final int PORT = 50_051;

  private static final int PREFIX = 5;
  private static final int LARGEST_LIKELY = 64 << 20;
  private static final int ZSTD_MAGIC = 0x28b52ffd;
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
  private boolean anyData;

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

  /** Whether headers say that their stream is a call. Their type may have been sent earlier. */
  static boolean isAnnounced(Headers headers) {
    String type = headers.lower("content-type");
    for (int i = 0; type.isEmpty() && i < headers.count(); i++) {
      if (headers.name(i).startsWith("grpc-")) {
        return true;
      }
    }
    return type.startsWith("application/grpc") && !type.startsWith("application/grpc-web");
  }

  /** Whether whole messages fill a frame of {@code size} bytes, as far as these first ones show. */
  static boolean fills(byte[] data, int at, int end, int size) {
    long next = at;
    do {
      if (end - next < PREFIX || (data[(int) next] & 0xfe) != 0) {
        return false;
      }
      long length = Wire.u32(data, (int) next + 1);
      // A run of zeros is more likely than a run of empty messages.
      if (length == 0 && size > PREFIX) {
        return false;
      }
      next += PREFIX + length;
    } while (next < end);
    return next == (long) at + size;
  }

  /** The same, or whether the frame starts a message of a likely size and content. */
  static boolean starts(byte[] data, int at, int end, int size) {
    if (size == 0 || fills(data, at, end, size)) {
      return size > 0;
    }
    if (end - at < PREFIX + Integer.BYTES) {
      return false;
    }
    long length = Wire.u32(data, at + 1);
    int content = Wire.i32(data, at + PREFIX);
    int tag = content >>> 24;
    boolean likely =
        data[at] == 0
            ? tag >= 8 && tag < 0x80 && ((tag & 7) <= 2 || (tag & 7) == 5)
            : data[at] == 1 && (content >>> 8 == 0x1f8b08 || content == ZSTD_MAGIC);
    return likely && length > size - PREFIX && length <= LARGEST_LIKELY;
  }

  @Override
  public void data(byte[] data, int at, int end) {
    anyData = true;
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
      Decompressor.Wrapper wrapper =
          Decompressor.Wrapper.of(coding.isEmpty() ? guessCoding(sent) : coding);
      if (wrapper == null) {
        unpacked.note("its encoding is not decoded");
      } else {
        Decompressor.inflate(channel.account(), wrapper, sent, unpacked);
      }
    }
    Payload payload = requireNonNull(unpacked.payload());
    DescriptorSet declared =
        channel.account().budget().shared(DescriptorSet.class, budget -> new DescriptorSet());
    String type = declared.typeOf(method, head.isRequest());
    Protobuf fields =
        payload.whole() && unpacked.notes().isEmpty()
            ? Protobuf.read(payload, declared, type)
            : null;
    String kind = head.isRequest() ? "request" : "response";
    String values = fields == null ? "" : " " + fields.oneLine();
    String summary = (kind + " " + method).strip() + values;
    Message message = identify(new Message(NAME, kind, summary)).payload(payload);
    unpacked.notes().forEach(message::note);
    message
        .with(HttpFields.MESSAGE_TYPE, type.isEmpty() ? "" : type.substring(1))
        .note(declared.lack(type));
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

  private static String guessCoding(Payload sent) {
    return sent.kept() >= Integer.BYTES && Wire.i32(sent.data(), sent.at()) == ZSTD_MAGIC
        ? "zstd"
        : "gzip";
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
    int guess = last.has("grpc-status") ? -1 : nameless(last);
    long code = Scan.number(guess < 0 ? last.get("grpc-status") : last.value(guess), 10);
    String words = last.get("grpc-message");
    if (words.isEmpty() && guess >= 0 && code > 0 && isNameless(last, guess + 1)) {
      words = last.value(guess + 1);
    }
    boolean hidden = code < 0 && last.has(Hpack.UNKNOWN);
    // Unknown headers may hide a status only if nothing followed them.
    boolean alone = !head.isRequest() && why == null && !anyData;
    if (trailers == null && !last.has("grpc-status") && !(alone && (hidden || code >= 0))) {
      return;
    }
    String name = code < 0 ? "?" : code < STATUSES.size() ? STATUSES.get((int) code) : "" + code;
    String reason = decode(words);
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
          .failed(code != 0)
          .note(guess < 0 ? null : "its trailers are known only by their values");
    } else {
      // Only a call that fails has words.
      message
          .failed(!reason.isEmpty())
          .note(hidden ? "its code was sent before the capture began" : null);
    }
    channel.emit(message.with(MessageFields.ERROR, reason).answers(head.exchange()));
  }

  /**
   * Finds a status whose name was sent before the capture began, or returns -1. It is the first of
   * the trailers, or follows the HTTP status and the content type.
   */
  private static int nameless(Headers headers) {
    int index = headers.has(":status") ? 2 : 0;
    long code = isNameless(headers, index) ? Scan.number(headers.value(index), 10) : -1;
    return code >= 0 && code < STATUSES.size() ? index : -1;
  }

  private static boolean isNameless(Headers headers, int index) {
    return index < headers.count()
        && headers.name(index).equals(Hpack.UNKNOWN)
        && !headers.value(index).equals(Hpack.UNKNOWN);
  }

  private static String decode(String percentEncoded) {
    byte[] bytes = Utf8.encode(percentEncoded);
    int size = 0;
    for (int i = 0; i < bytes.length; i++) {
      long coded =
          bytes[i] == '%' && i + 2 < bytes.length
              ? Scan.number(Scan.string(bytes, i + 1, i + 3), 16)
              : -1;
      bytes[size++] = coded < 0 ? bytes[i] : (byte) coded;
      i += coded < 0 ? 0 : 2;
    }
    return Scan.string(bytes, 0, size);
  }
}
