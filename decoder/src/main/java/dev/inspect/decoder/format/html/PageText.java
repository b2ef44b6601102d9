package dev.inspect.decoder.format.html;

import dev.inspect.decoder.format.JsonText;
import dev.inspect.decoder.format.redact.Redaction;
import dev.inspect.decoder.message.parse.Headers;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.text.Buffer;
import dev.inspect.decoder.text.Escapes;
import dev.inspect.decoder.text.Utf8;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Writes captured text into the page's data: masked, and with its hidden characters made visible.
 */
final class PageText {
  private static final int MAX_HEX = 4 << 10;
  private static final int MAX_HEADER = 4 << 10;

  private final JsonText json;
  private final Redaction redaction;
  private final Buffer visible = new Buffer();

  PageText(JsonText json, Redaction redaction) {
    this.json = json;
    this.redaction = redaction;
  }

  /** Writes a member, unless its text is empty. */
  void member(String key, @Nullable String text) {
    if (text != null && !text.isEmpty()) {
      json.key(key);
      write(text);
    }
  }

  void members(String key, List<String> texts) {
    if (!texts.isEmpty()) {
      json.key(key).list();
      texts.forEach(this::write);
      json.endList();
    }
  }

  void write(String text) {
    show(redaction.text(text));
  }

  private void show(String masked) {
    byte[] bytes = Utf8.encode(masked.replace("\r\n", "\n"));
    visible.clear();
    Escapes.cell(visible, bytes, 0, bytes.length);
    json.text(visible.array(), 0, visible.size());
  }

  /** Writes the members of a message. */
  void excerpt(Excerpt excerpt) {
    member("protocol", excerpt.protocol);
    member("summary", excerpt.summary);
    members("notes", excerpt.notes);
    members("details", excerpt.details);
    headers("headers", excerpt.headers);
    headers("trailers", excerpt.trailers);
    json.key("size").number(excerpt.length);
    boolean cut = excerpt.cut;
    if (excerpt.body != null) {
      Payload body = redaction.bytes(Payload.of(excerpt.body, 0, excerpt.body.length));
      if (excerpt.rendered || isReadable(body)) {
        json.key("text");
        show(Utf8.decode(body.data(), body.at(), body.end()));
      } else {
        visible.clear();
        visible.hex(body.data(), body.at(), Math.min(body.kept(), MAX_HEX));
        json.key("hex").text(visible.array(), 0, visible.size());
        cut |= body.kept() > MAX_HEX;
      }
    }
    flag("cut", cut);
    flag("dropped", excerpt.dropped);
    flag("failed", excerpt.failed);
  }

  /** Short binary data may lack a control by chance, but is then seldom mostly ASCII or UTF-8. */
  private static boolean isReadable(Payload body) {
    long strays =
        Utf8.decode(body.data(), body.at(), body.end())
            .codePoints()
            .filter(c -> Character.getType(c) == Character.SURROGATE)
            .count();
    return Redaction.isTextual(body) && strays <= body.kept() / 8;
  }

  private void flag(String key, boolean set) {
    if (set) {
      json.key(key).flag(true);
    }
  }

  private void headers(String key, @Nullable Headers headers) {
    if (headers == null || headers.count() == 0) {
      return;
    }
    json.key(key).list();
    for (int i = 0; i < headers.count(); i++) {
      json.list();
      write(Scan.shorten(headers.name(i), MAX_HEADER));
      show(Scan.shorten(redaction.header(headers, i), MAX_HEADER));
      json.endList();
    }
    json.endList();
  }
}
