package dev.inspect.decoder.message.parse;

import dev.inspect.decoder.output.Fields;
import dev.inspect.decoder.output.Key;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One thing that an application said. It is printed before {@link Channel#emit} returns. */
public final class Message {
  /** Stands for a time or a latency that is not given. */
  public static final long UNSET = Long.MIN_VALUE;

  private static final int MAX_SUMMARY = 512;
  private static final Key STREAMING = Key.of("streaming");

  /** How a payload appears in text. */
  public enum Shown {
    /** Previewed on the line, and whole with -A. */
    PREVIEW,
    /** Only with -A, as the summary says it already. */
    ON_REQUEST,
    /** Only in a hex dump, as the messages that follow show it. */
    NEVER
  }

  private final String protocol;
  private final @Nullable String kind;
  private final String summary;
  private final List<String> notes = new ArrayList<>(0);
  private Consumer<Fields> fields = out -> {};
  private Supplier<List<String>> details = List::of;
  private @Nullable Headers headers;
  private @Nullable Headers trailers;
  private @Nullable Payload payload;
  private @Nullable Supplier<String> rendering;
  private @Nullable String revealed;
  private Shown shown = Shown.PREVIEW;
  private boolean failed;
  private boolean carried;
  private long time = UNSET;
  private long asked = UNSET;

  /** {@code protocol} and {@code kind} are our own words; {@code summary} must hold no secret. */
  public Message(String protocol, @Nullable String kind, String summary) {
    this.protocol = protocol;
    this.kind = kind;
    this.summary = Scan.shorten(summary, MAX_SUMMARY);
  }

  /** Makes the record of something that could not be read. It alone has no kind. */
  public static Message error(String protocol, String problem) {
    return new Message(protocol, null, problem).failed(true);
  }

  /**
   * Adds keys of the protocol's own. Only formats with keys call {@code more}; it must not throw.
   */
  public Message with(Consumer<Fields> more) {
    fields = fields.andThen(more);
    return this;
  }

  /** Adds a key, unless its value is empty. */
  public Message with(Key key, String value) {
    return value.isEmpty() ? this : with(out -> out.text(key, value));
  }

  public Message with(Key key, long value) {
    return with(out -> out.number(key, value));
  }

  /** Adds a list, unless it is empty. */
  public Message with(Key key, List<String> values) {
    return values.isEmpty()
        ? this
        : with(
            out -> {
              out.beginList(key);
              values.forEach(value -> out.text(Key.ITEM, value));
              out.endList();
            });
  }

  public Message flag(Key key, boolean set) {
    return set ? with(out -> out.flag(key, true)) : this;
  }

  /** Marks a head whose body follows in other records. */
  public Message streaming() {
    return flag(STREAMING, true);
  }

  /** Makes this the reply to a request, if that was seen. */
  public Message answers(Requests.@Nullable Request request) {
    asked = request == null ? UNSET : request.time();
    return this;
  }

  /** Says that the summary is masked, and what --show-secrets shows in its place. */
  public Message reveals(String unmasked) {
    revealed = Scan.shorten(unmasked, MAX_SUMMARY);
    return this;
  }

  /** Dates the message earlier than the bytes being read. */
  public Message at(long sent) {
    time = sent;
    return this;
  }

  /** Points out something wrong, unless {@code note} is null. */
  public Message note(@Nullable String note) {
    if (note != null) {
      notes.add(note);
    }
    return this;
  }

  /** Gives the lines for -v. */
  public Message details(Supplier<List<String>> lines) {
    details = lines;
    return this;
  }

  public Supplier<List<String>> details() {
    return details;
  }

  public Message headers(Headers sent) {
    headers = sent;
    return note(sent.dropped() == 0 ? null : "headers over the limit: " + sent.dropped());
  }

  public @Nullable Headers headers() {
    return headers;
  }

  public Message trailers(Headers sent) {
    trailers = sent;
    return note(sent.dropped() == 0 ? null : "trailers over the limit: " + sent.dropped());
  }

  public @Nullable Headers trailers() {
    return trailers;
  }

  public Message payload(Payload bytes) {
    payload = bytes;
    return this;
  }

  public @Nullable Payload payload() {
    return payload;
  }

  /** Gives text for -A to show in place of the payload's bytes. */
  public Message rendering(Supplier<String> text) {
    rendering = text;
    return this;
  }

  public @Nullable Supplier<String> rendering() {
    return rendering;
  }

  public Message shown(Shown how) {
    shown = how;
    return this;
  }

  public Shown shown() {
    return shown;
  }

  /** Marks a reply that reports a failure, which colours it. */
  public Message failed(boolean failure) {
    failed = failure;
    return this;
  }

  public boolean failed() {
    return failed;
  }

  /** Marks a message whose bytes lie inside another's payload, so that raw output has them once. */
  public Message carried(boolean inside) {
    carried = inside;
    return this;
  }

  public boolean carried() {
    return carried;
  }

  public String protocol() {
    return protocol;
  }

  public @Nullable String kind() {
    return kind;
  }

  public String summary(boolean showSecrets) {
    return showSecrets && revealed != null ? revealed : summary;
  }

  /** Whether the payload holds a secret that the summary masks. */
  public boolean secret() {
    return revealed != null;
  }

  public List<String> notes() {
    return notes;
  }

  public Consumer<Fields> fields() {
    return fields;
  }

  public long time() {
    return time;
  }

  /** When the request that this answers was sent. */
  public long asked() {
    return asked;
  }
}
