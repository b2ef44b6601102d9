package dev.inspect.decoder.message.http;

import static java.util.Objects.requireNonNull;

import dev.inspect.decoder.message.parse.Headers;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.output.Fields;
import dev.inspect.decoder.output.Key;
import org.jspecify.annotations.Nullable;

/**
 * The start of a request or a response, in either version of HTTP.
 *
 * @param stream the HTTP/2 stream, or 0 in HTTP/1
 * @param status the response's code, or {@link #REQUEST}
 * @param exchange the request itself, or the one answered if that was seen
 */
record Head(
    String version,
    int stream,
    int status,
    String reason,
    Headers headers,
    @Nullable Exchange exchange) {
  static final int REQUEST = -1;

  /** The status of a response whose own was not captured. */
  static final int UNKNOWN = -2;

  static final Key METHOD = Key.of("method");
  static final Key STATUS = Key.of("status");
  static final Key STREAM = Key.of("stream");
  private static final Key TARGET = Key.of("target");
  private static final Key VERSION = Key.of("version");
  private static final Key REASON = Key.of("reason");
  private static final Key HOST = Key.of("host");
  private static final int MAX_LABEL = 80;

  boolean isRequest() {
    return status == REQUEST;
  }

  boolean answersMethod(String method) {
    return exchange != null && exchange.method.equals(method);
  }

  /** The memory that this keeps, apart from its headers. */
  int cost() {
    return exchange == null ? 0 : exchange.label().length();
  }

  Message toMessage() {
    return toMessage(isRequest() ? "request" : "response");
  }

  Message toMessage(String kind) {
    String code = status == UNKNOWN ? "?" : String.valueOf(status);
    String summary =
        isRequest()
            ? requireNonNull(exchange).label()
            : (reason.isEmpty() ? code : code + " " + reason) + context();
    return new Message(
            protocol(), kind, kind.equals("push_promise") ? "push promise " + summary : summary)
        .with(this::describe)
        .answers(isRequest() ? null : exchange)
        .failed(status >= 400)
        .headers(headers);
  }

  /** Makes a record that belongs to this message, such as a piece of its body. */
  Message part(String kind, String summary) {
    return new Message(protocol(), kind, summary + context()).with(this::identify);
  }

  private String protocol() {
    return stream == 0 ? "http" : "http2";
  }

  private String context() {
    return exchange == null ? "" : " (" + Scan.shorten(exchange.label(), MAX_LABEL) + ")";
  }

  private void identify(Fields out) {
    if (stream != 0) {
      out.number(STREAM, stream);
    }
    if (exchange != null) {
      out.text(METHOD, exchange.method);
      out.text(TARGET, exchange.target());
    }
  }

  private void describe(Fields out) {
    identify(out);
    String host = isRequest() ? headers.get(stream == 0 ? "host" : ":authority") : "";
    if (!host.isEmpty()) {
      out.text(HOST, host);
    }
    if (status >= 0) {
      out.number(STATUS, status);
    }
    if (!reason.isEmpty()) {
      out.text(REASON, reason);
    }
    out.text(VERSION, version);
  }
}
