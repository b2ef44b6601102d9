package dev.inspect.decoder.protocol.http;

import static java.util.Objects.requireNonNull;

import dev.inspect.decoder.memory.Footprint;
import dev.inspect.decoder.message.parse.Headers;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Role;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.record.FieldVisitor;
import org.jspecify.annotations.Nullable;

/**
 * The start of a request or a response, in any version of HTTP.
 *
 * @param stream its stream, or in HTTP/1 {@link #NO_STREAM}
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
  static final int NO_STREAM = -1;
  static final int REQUEST = -1;

  /** The status of a response whose own was not captured. */
  static final int UNKNOWN = -2;

  static final int SWITCHING_PROTOCOLS = 101;

  private static final int MAX_LABEL = 80;
  private static final int OVERHEAD = 448;

  boolean isRequest() {
    return status == REQUEST;
  }

  boolean answersMethod(String method) {
    return exchange != null && exchange.method.equals(method);
  }

  /** The memory that this and the reader of its body keep, apart from headers and bytes. */
  long cost() {
    return OVERHEAD + Footprint.of(reason) + (exchange == null ? 0 : exchange.cost());
  }

  Message toMessage() {
    return toMessage(isRequest() ? "request" : "response");
  }

  Message toMessage(String kind) {
    String code = status == UNKNOWN ? "?" : String.valueOf(status);
    String summary =
        isRequest()
            ? requireNonNull(exchange).label()
            : reason.isEmpty() ? code : code + " " + reason;
    Message message =
        new Message(
                protocol(), kind, kind.equals("push_promise") ? "push promise " + summary : summary)
            .with(this::describe)
            .failed(status >= 400)
            .headers(headers);
    return isRequest()
        ? message.asks(exchange)
        : message.about(context()).answers(exchange, isInterim() ? Role.INTERIM : Role.REPLY);
  }

  /** After a switch to HTTP/2, the request is still to be answered there. */
  private boolean isInterim() {
    return status / 100 == 1
        && (status != SWITCHING_PROTOCOLS || headers.lower("upgrade").equals("h2c"));
  }

  /** Makes a record that belongs to this message, such as a piece of its body. */
  Message part(String kind, String summary) {
    return new Message(protocol(), kind, summary)
        .about(context())
        .with(this::identify)
        .belongsTo(exchange, isRequest() ? Role.REQUEST : Role.PART);
  }

  String protocol() {
    return stream == NO_STREAM ? "http" : version.equals(Http3.VERSION) ? Http3.NAME : Http2.NAME;
  }

  private String context() {
    return exchange == null ? "" : Scan.shorten(exchange.label(), MAX_LABEL);
  }

  private void identify(FieldVisitor out) {
    if (stream != NO_STREAM) {
      out.number(HttpFields.STREAM, stream);
    }
    if (exchange != null) {
      out.text(HttpFields.METHOD, exchange.method);
      out.text(HttpFields.TARGET, exchange.target());
    }
  }

  private void describe(FieldVisitor out) {
    identify(out);
    String host = isRequest() ? headers.get(stream == NO_STREAM ? "host" : ":authority") : "";
    if (!host.isEmpty()) {
      out.text(HttpFields.HOST, host);
    }
    if (status >= 0) {
      out.number(HttpFields.STATUS, status);
    }
    if (!reason.isEmpty()) {
      out.text(HttpFields.REASON, reason);
    }
    out.text(HttpFields.VERSION, version);
  }
}
