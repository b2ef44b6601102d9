package dev.inspect.decoder.format.html;

import dev.inspect.decoder.call.CallRecord;
import dev.inspect.decoder.flow.DataRecord;
import dev.inspect.decoder.memory.Footprint;
import dev.inspect.decoder.message.MessageContent;
import dev.inspect.decoder.message.parse.Headers;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Scan;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A message's words and the start of its content. What its protocol masks is masked already. */
final class Excerpt {
  private static final int OVERHEAD = 112;
  private static final int MAX_SUMMARY = 240;

  final String protocol;
  final String summary;
  final List<String> notes;
  final boolean failed;

  /** The whole body's length, as far as it is known. */
  final long length;

  List<String> details = List.of();
  @Nullable Headers headers;
  @Nullable Headers trailers;
  byte @Nullable [] body;

  /** Whether the body is a protocol's own rendering of it, and so text. */
  boolean rendered;

  /** Whether the body is only its start. */
  boolean cut;

  /** Whether there was content, and it has been given up. */
  boolean dropped;

  private Excerpt(
      String protocol, String summary, List<String> notes, boolean failed, long length) {
    this.protocol = protocol;
    this.summary = Scan.shorten(summary, MAX_SUMMARY);
    this.notes = List.copyOf(notes);
    this.failed = failed;
    this.length = length;
  }

  static Excerpt of(MessageContent content, Detail detail) {
    Message message = content.message();
    Payload sent = message.payload();
    long length = sent == null ? 0 : Math.max(sent.length(), sent.kept());
    String summary = (message.kind() == null ? "error: " : "") + content.summary();
    return new Excerpt(message.protocol(), summary, message.notes(), message.failed(), length)
        .with(List.of(content), detail);
  }

  static Excerpt of(CallRecord.Half half, Detail detail) {
    Excerpt excerpt = new Excerpt("", half.gist(), List.of(), false, half.length());
    excerpt.cut = half.omitted() > 0;
    return excerpt.with(half.parts(), detail);
  }

  /** Takes bytes of no known protocol. */
  static Excerpt of(DataRecord data, Detail detail) {
    Excerpt excerpt = new Excerpt("", "", List.of(), false, data.length());
    excerpt.dropped = detail.body < 0;
    if (!excerpt.dropped) {
      excerpt.append(Payload.of(data.data(), data.at(), data.at() + data.length()), detail.body);
    }
    return excerpt;
  }

  private Excerpt with(List<MessageContent> parts, Detail detail) {
    dropped = detail.body < 0;
    for (MessageContent part : dropped ? List.<MessageContent>of() : parts) {
      Message message = part.message();
      details = details.isEmpty() ? message.details() : details;
      headers = headers == null ? message.headers() : headers;
      trailers =
          message.trailers() == null || message.trailers() == headers
              ? trailers
              : message.trailers();
      if (body != null && body.length == detail.body) {
        cut |= message.payload() != null;
        continue;
      }
      String rendering = message.rendering();
      Payload text =
          rendering == null
              ? part.text()
              : Payload.of(rendering.endsWith("\n") ? rendering : rendering + "\n");
      if (text != null && text.kept() > 0) {
        rendered |= rendering != null;
        append(text, detail.body);
      }
    }
    return this;
  }

  private void append(Payload more, int limit) {
    int had = body == null ? 0 : body.length;
    int count = Math.min(more.kept(), limit - had);
    body = body == null ? new byte[count] : Arrays.copyOf(body, had + count);
    System.arraycopy(more.data(), more.at(), body, had, count);
    cut |= count < more.kept() || !more.whole();
  }

  void trim(Detail detail) {
    if (detail.body < 0) {
      dropped |= body != null || headers != null || trailers != null || !details.isEmpty();
      details = List.of();
      headers = null;
      trailers = null;
      body = null;
    } else if (body != null && body.length > detail.body) {
      body = Arrays.copyOf(body, detail.body);
      cut = true;
    }
  }

  long cost() {
    long cost =
        OVERHEAD + Footprint.of(summary) + (body == null ? 0 : Footprint.array(body.length));
    for (String line : details) {
      cost += Footprint.of(line);
    }
    for (String note : notes) {
      cost += Footprint.of(note);
    }
    return cost + (headers == null ? 0 : headers.cost()) + (trailers == null ? 0 : trailers.cost());
  }
}
