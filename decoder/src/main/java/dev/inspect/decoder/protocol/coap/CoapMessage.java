package dev.inspect.decoder.protocol.coap;

import dev.inspect.decoder.message.parse.ByteReader;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Phrase;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.message.parse.Secrets;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.Schema;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One message, with Observe (RFC 7641) and blocks (RFC 7959).
 *
 * <pre>
 * | version, type, token length 1 | code 1 | id 2 | token | options | 0xff | payload |
 * </pre>
 */
final class CoapMessage {
  static final Schema FIELDS = new Schema();
  private static final Field ID = FIELDS.add(Field.number("id", "The message id."));
  private static final Field TOKEN =
      FIELDS.add(Field.text("token", "What pairs a response with its request, in hex."));
  private static final Field CONFIRMABLE =
      FIELDS.add(Field.flag("confirmable", "It is sent until it is acknowledged."));
  static final Field METHOD =
      FIELDS.add(Field.text("method", "The request's method; on its response too."));
  static final Field TARGET =
      FIELDS.add(
          Field.text(
              "target",
              "The request's path and query; on its response too, without the query if that holds a secret."));
  private static final Field HOST =
      FIELDS.add(Field.text("host", "The host that the request names."));
  private static final Field STATUS =
      FIELDS.add(Field.number("status", "The response's code without its dot: 404 for 4.04."));
  private static final Field CONTENT_FORMAT =
      FIELDS.add(Field.number("content_format", "The payload's format, such as 50 for JSON."));
  private static final Field OBSERVE =
      FIELDS.add(
          Field.number("observe", "0 to start observing and 1 to stop; in a response, its order."));
  private static final Field BLOCK =
      FIELDS.add(Field.number("block", "Which block of a larger body this holds or asks for."));
  private static final Field MORE_BLOCKS =
      FIELDS.add(Field.flag("more_blocks", "More blocks follow."));
  private static final Field ENCRYPTED =
      FIELDS.add(Field.flag("encrypted", "OSCORE hides the true code, target and payload."));

  static final int ACK = 2;
  static final int RESET = 3;

  private static final int URI_HOST = 3;
  private static final int OBSERVE_OPTION = 6;
  private static final int OSCORE = 9;
  private static final int URI_PATH = 11;
  private static final int FORMAT_OPTION = 12;
  private static final int URI_QUERY = 15;
  private static final int BLOCK2 = 23;
  private static final int BLOCK1 = 27;
  private static final int PROXY_URI = 35;
  private static final int NO_RESPONSE = 258;
  private static final int PAYLOAD_MARKER = 0xff;

  private static final List<String> METHODS =
      List.of("", "GET", "POST", "PUT", "DELETE", "FETCH", "PATCH", "iPATCH");
  private static final List<String> SECRET_WORDS =
      List.of("pass", "pwd", "secret", "token", "key", "auth");
  private static final Pattern SECRET =
      Pattern.compile(
          "(?i)([?&][\\w.-]{0,32}(?:"
              + String.join("|", SECRET_WORDS)
              + ")[\\w.-]{0,32}=)[^&]*|(://[^/:@]{0,128}:)[^/@]{0,256}(?=@)");

  final int type;
  final int code;
  final int id;

  long observe = -1;

  /** Whether the client has asked not to be sent some responses (RFC 7967). */
  boolean declinesResponse;

  private final byte[] data;
  private final int start;
  private @Nullable Phrase path;
  private @Nullable Phrase query;
  private String host = "";
  private long format = -1;
  private long block = -1;
  private boolean encrypted;
  private @Nullable Payload payload;

  private CoapMessage(ByteReader in) throws Malformed {
    data = in.data();
    start = in.position();
    int first = in.u8();
    type = first >> 4 & 3;
    code = in.u8();
    id = in.u16();
    in.skip(first & 15);
  }

  /** Returns null unless all of the datagram is a message. Text could pass, and is turned away. */
  static @Nullable CoapMessage read(byte[] data, int at, int end) {
    if ((data[at] & 0xc0) != 0x40 || (data[at] & 15) > 8 || Scan.isText(data, at, end)) {
      return null;
    }
    try {
      ByteReader in = new ByteReader(Coap.NAME, data, at, end);
      CoapMessage message = new CoapMessage(in);
      boolean known =
          message.code == 0
              ? end - at == 4
              : message.isRequest()
                  ? message.code < METHODS.size() && message.type < ACK
                  : message.type != RESET && !reason(message.status()).isEmpty();
      return known && message.options(in) ? message : null;
    } catch (Malformed e) {
      return null;
    }
  }

  private boolean options(ByteReader in) throws Malformed {
    for (int number = 0; in.hasRemaining(); ) {
      int head = in.u8();
      if (head == PAYLOAD_MARKER) {
        payload = Payload.of(in.data(), in.position(), in.position() + in.remaining());
        return in.hasRemaining();
      } else if (head >> 4 == 15 || (head & 15) == 15) {
        return false;
      }
      number += extended(head >> 4, in);
      ByteReader value = in.slice(extended(head & 15, in));
      switch (number) {
        case URI_HOST -> host = value.rest();
        case OBSERVE_OPTION -> observe = number(value);
        case OSCORE -> encrypted = true;
        case URI_PATH -> path = append(path, "/", value);
        case FORMAT_OPTION -> format = number(value);
        case URI_QUERY -> query = append(query, query == null ? "?" : "&", value);
        case BLOCK2, BLOCK1 -> block = number(value);
        case PROXY_URI -> path = append(path, "", value);
        case NO_RESPONSE -> declinesResponse = number(value) != 0;
        default -> {}
      }
    }
    return true;
  }

  private static Phrase append(@Nullable Phrase start, String separator, ByteReader value) {
    return (start == null ? new Phrase() : start)
        .words(separator)
        .text(value.data(), value.position(), value.position() + value.remaining());
  }

  private static int extended(int nibble, ByteReader in) throws Malformed {
    return nibble == 13 ? 13 + in.u8() : nibble == 14 ? 269 + in.u16() : nibble;
  }

  private static long number(ByteReader in) throws Malformed {
    long value = 0;
    for (int i = 0; i < 4 && in.hasRemaining(); i++) {
      value = value << 8 | in.u8();
    }
    return value;
  }

  /** In hex. */
  String token() {
    return HexFormat.of().formatHex(data, start + 4, start + 4 + (data[start] & 15));
  }

  boolean failed() {
    return status() >= 400;
  }

  boolean isRequest() {
    return code > 0 && code < 32;
  }

  private int status() {
    return (code >> 5) * 100 + (code & 31);
  }

  String method() {
    return METHODS.get(code);
  }

  private String target() {
    String text = path == null || path.length() == 0 ? "/" : path.toString();
    return query == null ? text : text + query;
  }

  /** The target, or as much of its start as holds no secret. */
  String safeTarget() {
    String target = target();
    Matcher secret = SECRET.matcher(target);
    if (!secret.find()) {
      return target;
    }
    String safe = target.substring(0, secret.start());
    return safe.contains("?") ? safe.substring(0, safe.indexOf('?')) : safe;
  }

  Message message() {
    String target = isRequest() ? target() : "";
    String masked = masked(target);
    Message message = new Message(Coap.NAME, kind(), summary(masked).toString()).failed(failed());
    if (isRequest()) {
      message.with(METHOD, method()).with(TARGET, target).with(HOST, host);
      if (!masked.equals(target)) {
        message.secret(summary(target).toString());
      }
    } else if (code != 0) {
      message.with(STATUS, status());
    }
    message
        .with(ID, id)
        .with(TOKEN, token())
        .flag(CONFIRMABLE, type == 0)
        .flag(ENCRYPTED, encrypted);
    if (format >= 0) {
      message.with(CONTENT_FORMAT, format);
    }
    if (observe >= 0) {
      message.with(OBSERVE, observe);
    }
    if (block >= 0) {
      message.with(BLOCK, block >> 4).flag(MORE_BLOCKS, (block & 8) != 0);
    }
    return payload == null ? message : message.payload(payload);
  }

  private String kind() {
    if (code != 0) {
      return isRequest() ? "request" : "response";
    }
    return type == ACK ? "ack" : type == RESET ? "reset" : "ping";
  }

  Phrase maskedSummary() {
    return summary(isRequest() ? masked(target()) : "");
  }

  private Phrase summary(String target) {
    Phrase out = new Phrase();
    if (code == 0) {
      return out.words(kind()).words(" ").number(id);
    } else if (isRequest()) {
      out.words(method()).words(" ").text(target);
    } else {
      out.number(code >> 5)
          .words((code & 31) < 10 ? ".0" : ".")
          .number(code & 31)
          .words(" ")
          .words(reason(status()));
    }
    if (block >= 0) {
      out.words(", block ").number(block >> 4);
    }
    if (observe >= 0) {
      out.words(", observe ").number(observe);
    }
    return encrypted ? out.words(", OSCORE") : out;
  }

  /** The pattern is slow to say no, so it is asked only of a target that has one of its words. */
  private static String masked(String target) {
    boolean suspect = target.indexOf('@') >= 0;
    if (!suspect && target.indexOf('=') >= 0) {
      String lower = target.toLowerCase(Locale.ROOT);
      for (String word : SECRET_WORDS) {
        suspect |= lower.contains(word);
      }
    }
    return suspect ? SECRET.matcher(target).replaceAll("$1$2" + Secrets.MASK) : target;
  }

  private static String reason(int status) {
    return switch (status) {
      case 200 -> "OK";
      case 201 -> "Created";
      case 202 -> "Deleted";
      case 203 -> "Valid";
      case 204 -> "Changed";
      case 205 -> "Content";
      case 231 -> "Continue";
      case 400 -> "Bad Request";
      case 401 -> "Unauthorized";
      case 402 -> "Bad Option";
      case 403 -> "Forbidden";
      case 404 -> "Not Found";
      case 405 -> "Method Not Allowed";
      case 406 -> "Not Acceptable";
      case 408 -> "Request Entity Incomplete";
      case 409 -> "Conflict";
      case 412 -> "Precondition Failed";
      case 413 -> "Request Entity Too Large";
      case 415 -> "Unsupported Content-Format";
      case 422 -> "Unprocessable Entity";
      case 429 -> "Too Many Requests";
      case 500 -> "Internal Server Error";
      case 501 -> "Not Implemented";
      case 502 -> "Bad Gateway";
      case 503 -> "Service Unavailable";
      case 504 -> "Gateway Timeout";
      case 505 -> "Proxying Not Supported";
      case 508 -> "Hop Limit Reached";
      default -> "";
    };
  }
}
