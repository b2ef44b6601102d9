package dev.inspect.decoder.message;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inspect.capture.Frame;
import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.message.parse.Headers;
import dev.inspect.decoder.message.parse.Json;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.message.parse.Secrets;
import dev.inspect.decoder.output.Fields;
import dev.inspect.decoder.output.Key;
import dev.inspect.decoder.output.Report;
import dev.inspect.decoder.output.Style;
import dev.inspect.decoder.output.Text;
import dev.inspect.decoder.output.Utf8;
import dev.inspect.decoder.select.Grep;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A message as a record of output. */
record MessageReport(Flow flow, Side from, long time, Message message, boolean showSecrets)
    implements Report {
  private static final Key SIDE = Key.of("side");
  private static final Key PROTOCOL = Key.of("protocol");
  private static final Key KIND = Key.of("kind");
  private static final Key SUMMARY = Key.of("summary");
  private static final Key LATENCY = Key.of("latency");
  private static final Key HEADERS = Key.of("headers");
  private static final Key TRAILERS = Key.of("trailers");
  private static final Key BODY_LEN = Key.of("body_len");
  private static final Key TRUNCATED = Key.of("truncated");
  private static final Key MISSING = Key.of("missing");

  /** Searches the summary, each header as {@code name: value}, and the payload. */
  boolean isSelectedBy(Grep grep) {
    Payload payload = message.payload();
    boolean found =
        finds(grep, message.summary(true))
            || finds(grep, message.headers())
            || finds(grep, message.trailers())
            || message.details().get().stream().anyMatch(line -> finds(grep, line))
            || (payload != null
                && grep.finder().find(payload.data(), payload.at(), payload.end(), payload.at()));
    return found != grep.invert();
  }

  private static boolean finds(Grep grep, @Nullable Headers headers) {
    for (int i = 0; headers != null && i < headers.count(); i++) {
      if (finds(grep, headers.name(i) + ": " + headers.value(i))) {
        return true;
      }
    }
    return false;
  }

  private static boolean finds(Grep grep, String text) {
    byte[] bytes = text.getBytes(UTF_8);
    return grep.finder().find(bytes, 0, bytes.length, 0);
  }

  /**
   * Returns nanoseconds, or -1. A reply may start before its request has ended: that counts as 0.
   */
  private long latency() {
    boolean known =
        message.asked() != Message.UNSET
            && message.asked() != Frame.NO_TIME
            && time != Frame.NO_TIME;
    return known ? Math.max(0, time - message.asked()) : -1;
  }

  @Override
  public void describe(Fields out) {
    String kind = message.kind();
    out.word(Key.TYPE, kind == null ? "error" : "message");
    out.time(Key.TIME, time);
    flow.describe(out, from);
    out.word(SIDE, from.word());
    out.word(PROTOCOL, message.protocol());
    if (kind != null) {
      out.word(KIND, kind);
    }
    out.text(SUMMARY, message.summary(showSecrets));
    if (latency() >= 0) {
      out.seconds(LATENCY, latency());
    }
    message.fields().accept(out);
    if (message.headers() != null) {
      message.headers().describe(HEADERS, out);
    }
    if (message.trailers() != null) {
      message.trailers().describe(TRAILERS, out);
    }
    if (!message.notes().isEmpty()) {
      out.beginList(Key.NOTES);
      message.notes().forEach(note -> out.text(Key.ITEM, note));
      out.endList();
    }
    if (message.payload() != null) {
      describe(message.payload(), out);
    }
  }

  private static void describe(Payload payload, Fields out) {
    if (payload.length() != Payload.UNKNOWN) {
      out.number(BODY_LEN, payload.length());
    }
    if (!payload.whole()) {
      out.flag(TRUNCATED, true);
    }
    if (payload.missing() > 0) {
      out.number(MISSING, payload.missing());
    }
    out.payload(payload.data(), payload.at(), payload.kept());
  }

  @Override
  public void print(Text out) {
    flow.heading(out, time, from);
    out.style(Style.PROTOCOL).ascii(message.protocol()).ascii("  ");
    out.style(message.failed() ? Style.ERROR : Style.STRONG);
    out.ascii(message.kind() == null ? "error: " : "").text(message.summary(showSecrets));
    if (latency() >= 0) {
      long micros = latency() / 1000;
      out.style(Style.GOOD).ascii("  ").number(micros / 1000).ascii(".");
      out.buffer().digits((int) (micros % 1000), 3).ascii(" ms");
    }
    Payload payload = message.payload();
    if (payload != null) {
      size(payload, out);
    }
    for (String note : message.notes()) {
      out.style(Style.WARNING).ascii("  [").text(note).ascii("]");
    }
    if (payload != null
        && payload.kept() > 0
        && out.previews()
        && message.shown() == Message.Shown.PREVIEW) {
      Payload shown = masks() ? rendered(payload) : payload;
      out.style(Style.PLAIN).ascii("  ").preview(shown.data(), shown.at(), shown.kept());
    }
    out.trim().endLine();
    if (out.options().verbose()) {
      message.details().get().forEach(line -> out.ascii("    ").text(line).endLine());
      print(message.headers(), out);
    }
    if (payload != null && !out.previews()) {
      body(payload, out);
    }
    if (out.options().verbose()) {
      print(message.trailers(), out);
    }
  }

  private static void size(Payload payload, Text out) {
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

  private boolean masks() {
    return message.secret() && !showSecrets;
  }

  private void print(@Nullable Headers headers, Text out) {
    for (int i = 0; headers != null && i < headers.count(); i++) {
      String name = headers.name(i);
      String value = showSecrets ? headers.value(i) : Secrets.header(name, headers.value(i));
      out.ascii("    ").style(Style.DIM).text(name).ascii(": ").style(Style.PLAIN);
      out.text(value).trim().endLine();
    }
  }

  private void body(Payload payload, Text out) {
    if (out.options().whole() && message.shown() != Message.Shown.NEVER) {
      Payload shown = indented(masks() || !message.secret() ? rendered(payload) : payload);
      out.lines(from.style(), shown.data(), shown.at(), shown.kept());
    }
    if (out.options().hex() && !message.carried()) {
      Payload shown = masks() ? rendered(payload) : payload;
      out.hexDump(from.style(), shown.data(), shown.at(), shown.kept(), 0);
    }
  }

  private Payload rendered(Payload payload) {
    Supplier<String> rendering = message.rendering();
    return rendering == null ? payload : bytes(rendering.get());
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
    return text == null ? payload : bytes(text);
  }

  private static Payload bytes(String text) {
    byte[] bytes = text.getBytes(UTF_8);
    return Payload.of(bytes, 0, bytes.length);
  }

  @Override
  public void payload(Bytes out) {
    Payload payload = message.payload();
    if (payload != null && !message.carried()) {
      out.accept(payload.data(), payload.at(), payload.kept());
    }
  }
}
