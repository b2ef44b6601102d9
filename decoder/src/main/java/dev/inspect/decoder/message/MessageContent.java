package dev.inspect.decoder.message;

import dev.inspect.decoder.message.parse.Headers;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.record.CommonFields;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.record.Masking;
import dev.inspect.decoder.record.Schema;
import dev.inspect.decoder.text.Finder;
import org.jspecify.annotations.Nullable;

/** A message's words, headers and payload, as far as {@code masking} lets them be seen. */
public record MessageContent(Message message, Masking masking) {
  public static final Schema SCHEMA = new Schema();

  private static final Field HEADERS =
      SCHEMA.add(
          Field.map(
              "headers",
              "By lower-case name. Repeats are joined by `, `; those of `cookie` by `; `, and of `set-cookie` by a line feed."));
  private static final Field TRAILERS =
      SCHEMA.add(Field.map("trailers", "The headers after the body, likewise."));
  private static final Field BODY_LEN =
      SCHEMA.add(Field.number("body_len", "The payload's true length, if that is known."));
  private static final Field TRUNCATED =
      SCHEMA.add(Field.flag("truncated", "The payload is not given whole."));
  private static final Field MISSING =
      SCHEMA.add(Field.number("missing", "How many of its bytes the capture lacks."));

  static {
    SCHEMA.include(CommonFields.PAYLOAD);
  }

  public String summary() {
    return message.summary(masking != Masking.NONE);
  }

  public String gist() {
    return message.gist(masking != Masking.NONE);
  }

  /** Whether the values of headers are to be masked. */
  public boolean masksHeaders() {
    return masking == Masking.ALL;
  }

  /** The payload's bytes, or masked text in their place. */
  public @Nullable Payload payload() {
    String masked = masking == Masking.ALL ? message.maskedPayload() : null;
    return masked == null ? message.payload() : Payload.of(masked);
  }

  /** The same for people to read: in UTF-8, whatever character set it declares. */
  public @Nullable Payload text() {
    Payload payload = payload();
    return payload == null ? null : message.asText(payload);
  }

  public void describeHeaders(FieldVisitor out) {
    Headers headers = message.headers();
    if (headers != null) {
      headers.describe(HEADERS, masksHeaders(), out);
    }
  }

  public void describeTrailers(FieldVisitor out) {
    Headers trailers = message.trailers();
    if (trailers != null) {
      trailers.describe(TRAILERS, masksHeaders(), out);
    }
  }

  public void describePayload(FieldVisitor out) {
    Payload sent = message.payload();
    Payload shown = payload();
    if (sent == null || shown == null) {
      return;
    }
    if (sent.length() != Payload.UNKNOWN) {
      out.number(BODY_LEN, sent.length());
    }
    if (!sent.whole()) {
      out.flag(TRUNCATED, true);
    }
    if (sent.missing() > 0) {
      out.number(MISSING, sent.missing());
    }
    out.payload(shown.data(), shown.at(), shown.kept());
  }

  /** Searches the summary, each header as {@code name: value}, the details and the payload. */
  public boolean contains(Finder finder) {
    Payload payload = payload();
    return finder.isIn(summary())
        || contains(finder, message.headers())
        || contains(finder, message.trailers())
        || message.details().stream().anyMatch(finder::isIn)
        || (payload != null && finder.isIn(payload.data(), payload.at(), payload.kept()))
        || (payload != null && containsText(finder, payload));
  }

  private boolean containsText(Finder finder, Payload payload) {
    Payload text = message.asText(payload);
    return !text.equals(payload) && finder.isIn(text.data(), text.at(), text.kept());
  }

  private boolean contains(Finder finder, @Nullable Headers headers) {
    for (int i = 0; headers != null && i < headers.count(); i++) {
      if (finder.isIn(headers.name(i) + ": " + headers.value(i, masksHeaders()))) {
        return true;
      }
    }
    return false;
  }
}
