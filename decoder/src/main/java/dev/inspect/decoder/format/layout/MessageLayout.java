package dev.inspect.decoder.format.layout;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.inspect.decoder.message.MessageContent;
import dev.inspect.decoder.message.MessageRecord;
import dev.inspect.decoder.message.parse.Headers;
import dev.inspect.decoder.message.parse.Json;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.text.Utf8;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A message after its heading: its line, with -v its headers, and with -A or -X its payload. */
final class MessageLayout {
  private MessageLayout() {}

  static void print(MessageRecord record, TextWriter out) {
    MessageContent content = record.content();
    Message message = content.message();
    out.style(Style.PROTOCOL).ascii(message.protocol()).ascii("  ");
    out.style(message.failed() ? Style.ERROR : Style.STRONG);
    out.ascii(message.kind() == null ? "error: " : "").text(content.summary());
    latency(record.latency(), out);
    Payload payload = message.payload();
    if (payload != null) {
      size(payload, out);
    }
    notes(message.notes(), out);
    if (payload != null
        && payload.kept() > 0
        && out.previews()
        && message.shown() == Message.Shown.PREVIEW) {
      Payload shown = requireNonNull(content.text());
      out.style(Style.PLAIN).ascii("  ").preview(shown.data(), shown.at(), shown.kept());
    }
    out.trim().endLine();
    head(content, out);
    body(content, Style.of(record.from()), out);
    trailers(content, out);
  }

  /** Writes a latency, unless it is negative. */
  static void latency(long nanos, TextWriter out) {
    if (nanos >= 0) {
      long micros = nanos / 1000;
      out.style(Style.GOOD).ascii("  ").number(micros / 1000).ascii(".");
      out.buffer().digits((int) (micros % 1000), 3).ascii(" ms");
    }
  }

  static void notes(List<String> notes, TextWriter out) {
    for (int i = 0; i < notes.size(); i++) {
      out.style(Style.WARNING).ascii("  [").text(notes.get(i)).ascii("]");
    }
  }

  private static void size(Payload payload, TextWriter out) {
    boolean known = payload.length() != Payload.UNKNOWN;
    out.style(Style.DIM).ascii("  ").number(known ? payload.length() : payload.kept());
    out.ascii(known ? " B" : " B or more").style(Style.WARNING);
    if (known && !payload.whole()) {
      out.ascii("  [cut after ").number(payload.kept()).ascii(" B]");
    }
    if (payload.missing() > 0) {
      out.ascii("  [").number(payload.missing()).ascii(" B not captured]");
    }
  }

  static void head(MessageContent content, TextWriter out) {
    if (out.options().verbose()) {
      content.message().details().forEach(line -> out.ascii("    ").text(line).endLine());
      print(content.message().headers(), content.masksHeaders(), out);
    }
  }

  static void trailers(MessageContent content, TextWriter out) {
    if (out.options().verbose()) {
      print(content.message().trailers(), content.masksHeaders(), out);
    }
  }

  private static void print(@Nullable Headers headers, boolean masked, TextWriter out) {
    for (int i = 0; headers != null && i < headers.count(); i++) {
      out.ascii("    ").style(Style.DIM).text(headers.name(i)).ascii(": ").style(Style.PLAIN);
      out.text(headers.value(i, masked)).trim().endLine();
    }
  }

  static void body(MessageContent content, Style color, TextWriter out) {
    Message message = content.message();
    Payload payload = out.previews() ? null : content.payload();
    if (payload == null) {
      return;
    }
    if (out.options().whole() && message.shown() != Message.Shown.NEVER) {
      String rendering = message.rendering();
      Payload shown = indented(rendering == null ? message.asText(payload) : Payload.of(rendering));
      out.lines(color, shown.data(), shown.at(), shown.kept());
    }
    if (out.options().hex() && !message.carried()) {
      out.hexDump(color, payload.data(), payload.at(), payload.kept(), 0);
    }
  }

  private static Payload indented(Payload payload) {
    byte[] data = payload.data();
    int first = Scan.skipSpace(data, payload.at(), payload.end());
    boolean json =
        payload.whole()
            && first < payload.end()
            && (data[first] == '{' || data[first] == '[')
            && Utf8.isValid(data, payload.at(), payload.kept());
    String text = json ? Json.indent(new String(data, payload.at(), payload.kept(), UTF_8)) : null;
    return text == null ? payload : Payload.of(text);
  }
}
