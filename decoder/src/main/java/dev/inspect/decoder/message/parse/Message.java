package dev.inspect.decoder.message.parse;

import dev.inspect.decoder.memory.Footprint;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldValues;
import dev.inspect.decoder.record.FieldVisitor;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One thing that an application said. It borrows its payload, until {@link Channel#emit} returns.
 */
public final class Message {
  /** Stands for a time or a latency that is not given. */
  public static final long UNSET = Long.MIN_VALUE;

  static final int MAX_SUMMARY = 512;
  private static final int OVERHEAD = 192;
  private static final int PAYLOAD_COST = 96;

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
  private List<String> notes = List.of();
  private String context = "";
  private String mediaType = "";
  private @Nullable String gist;
  private @Nullable OwnField firstField;
  private @Nullable OwnField lastField;
  private @Nullable Supplier<List<String>> details;
  private @Nullable Headers headers;
  private @Nullable Headers trailers;
  private @Nullable Payload payload;
  private @Nullable Supplier<String> rendering;
  private @Nullable String revealed;
  private @Nullable Supplier<String> maskedPayload;
  private Shown shown = Shown.PREVIEW;
  private boolean failed;
  private boolean openEnded;
  private boolean carries;
  private boolean carried;
  private @Nullable Cutoff cutoff;
  private long time = UNSET;
  private Role role = Role.NONE;
  private @Nullable Request request;
  private long asked = UNSET;
  private long cost;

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
   * Adds fields of the protocol's own. {@code more} runs only if they are read; it must not throw.
   */
  public Message with(Consumer<FieldVisitor> more) {
    return add(OwnField.of(more));
  }

  private Message add(OwnField field) {
    if (lastField == null) {
      firstField = field;
    } else {
      lastField.next = field;
    }
    lastField = field;
    return this;
  }

  /** Adds a field, unless its value is empty. */
  public Message with(Field field, String value) {
    return value.isEmpty() ? this : add(OwnField.text(field, value));
  }

  public Message with(Field field, long value) {
    return add(OwnField.number(field, value));
  }

  /** Adds a list, unless it is empty. */
  public Message with(Field field, List<String> values) {
    return values.isEmpty() ? this : with(out -> out.texts(field, values));
  }

  public Message flag(Field field, boolean set) {
    return set ? add(OwnField.flag(field)) : this;
  }

  /** Marks what took a key to read. */
  public Message decrypted(boolean did) {
    return flag(MessageFields.DECRYPTED, did);
  }

  /** Marks a head whose body follows in other records. */
  public Message streaming() {
    role = role == Role.REPLY ? Role.PART : role;
    return flag(MessageFields.STREAMING, true);
  }

  /** Makes this the request of a call, or more of it. */
  public Message asks(@Nullable Request own) {
    return belongsTo(own, Role.REQUEST);
  }

  /** Makes this the reply to a request, which is null if it was not seen. */
  public Message answers(@Nullable Request answered) {
    return answers(answered, Role.REPLY);
  }

  /** Gives this a latency, and a role in the reply. */
  public Message answers(@Nullable Request answered, Role as) {
    asked = answered == null ? UNSET : answered.time();
    return belongsTo(answered, as);
  }

  /** Gives this a role in a call, and no latency of its own. */
  public Message belongsTo(@Nullable Request call, Role as) {
    request = call;
    role = as;
    return this;
  }

  /** Names the request after the summary, for where the two are not shown together. */
  public Message about(String label) {
    context = label;
    return this;
  }

  /** Gives the words for a call's line, where the summary would repeat too much. */
  public Message gist(String words) {
    gist = Scan.shorten(words, MAX_SUMMARY);
    return this;
  }

  /** Says that there is a secret: what the summary is with it, and the payload without it. */
  public Message secret(String unmaskedSummary, Supplier<String> masked) {
    revealed = Scan.shorten(unmaskedSummary, MAX_SUMMARY);
    maskedPayload = masked;
    return this;
  }

  /** Says what the summary is with its secret, where there is no payload to hold one. */
  public Message secret(String unmaskedSummary) {
    revealed = Scan.shorten(unmaskedSummary, MAX_SUMMARY);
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
      notes = new ArrayList<>(notes);
      notes.add(note);
    }
    return this;
  }

  /** Says why the message is not whole, unless {@code why} is null. */
  public Message cut(@Nullable Cutoff why) {
    cutoff = why == null ? cutoff : why;
    return note(why == null ? null : why.note());
  }

  /** Marks part of a reply that goes on until its receiver leaves, such as a stream of events. */
  public Message openEnded(boolean endless) {
    openEnded = endless;
    return this;
  }

  public boolean openEnded() {
    return openEnded;
  }

  /** Gives the lines for -v. */
  public Message details(Supplier<List<String>> lines) {
    details = lines;
    return this;
  }

  public List<String> details() {
    return details == null ? List.of() : details.get();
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

  /** Gives the payload's Content-Type, which may declare a character set. */
  public Message mediaType(String declared) {
    mediaType = declared;
    return this;
  }

  /** Returns bytes of the payload in UTF-8, if another character set is declared. */
  public Payload asText(Payload bytes) {
    return mediaType.indexOf(';') < 0 ? bytes : Charsets.toUtf8(bytes, mediaType);
  }

  /** Gives text for -A to show in place of the payload's bytes. */
  public Message rendering(Supplier<String> text) {
    rendering = text;
    return this;
  }

  public @Nullable String rendering() {
    return rendering == null ? null : rendering.get();
  }

  public Message shown(Shown how) {
    shown = how;
    return this;
  }

  public Shown shown() {
    return shown;
  }

  /** Marks a reply that reports a failure. */
  public Message failed(boolean failure) {
    failed = failure;
    return this;
  }

  public boolean failed() {
    return failed;
  }

  /** Makes this one of the messages in another's payload, which they follow. */
  public Message carriedBy(Message carrier) {
    carrier.carries = true;
    carrier.shown = Shown.NEVER;
    carried = true;
    return at(carrier.time);
  }

  public boolean carried() {
    return carried;
  }

  public boolean carries() {
    return carries;
  }

  public String protocol() {
    return protocol;
  }

  public @Nullable String kind() {
    return kind;
  }

  public boolean hasSecret() {
    return revealed != null;
  }

  public String summary(boolean masked) {
    String own = masked || revealed == null ? summary : revealed;
    return context.isEmpty() ? own : Scan.shorten(own + " (" + context + ")", MAX_SUMMARY);
  }

  public String gist(boolean masked) {
    return gist != null ? gist : masked || revealed == null ? summary : revealed;
  }

  /** The payload as text without its secret, or null if it has none. */
  public @Nullable String maskedPayload() {
    return maskedPayload == null ? null : maskedPayload.get();
  }

  public List<String> notes() {
    return notes;
  }

  public @Nullable Cutoff cutoff() {
    return cutoff;
  }

  /** Gives the protocol's own fields. */
  public void describe(FieldVisitor out) {
    for (OwnField field = firstField; field != null; field = field.next) {
      field.describe(out);
    }
  }

  public long time() {
    return time;
  }

  public Role role() {
    return role;
  }

  public @Nullable Request request() {
    return request;
  }

  /** When the request that this answers was sent, if this has a latency. */
  public long asked() {
    return asked;
  }

  /** Returns an equal message that borrows nothing. */
  public Message copy() {
    Message copy = copy(true);
    FieldValues values = new FieldValues(field -> true);
    describe(values);
    copy.with(values::describe);
    copy.cost += values.cost();
    return copy;
  }

  /**
   * Returns a copy without the protocol's own fields: its words, and perhaps its {@code content}.
   */
  public Message copy(boolean content) {
    Message copy =
        new Message(protocol, kind, summary).about(context).shown(shown).failed(failed).at(time);
    copy.notes = notes;
    copy.gist = gist;
    copy.revealed = revealed;
    copy.openEnded = openEnded;
    copy.carries = carries;
    copy.carried = carried;
    copy.cutoff = cutoff;
    copy.role = role;
    copy.asked = asked;
    copy.cost = OVERHEAD + cost(summary) + cost(context) + cost(gist) + cost(revealed);
    if (content) {
      copy.copyContent(this);
    }
    return copy;
  }

  private void copyContent(Message other) {
    List<String> lines = other.details();
    String rendered = other.rendering();
    String masked = other.maskedPayload();
    details = () -> lines;
    rendering = rendered == null ? null : () -> rendered;
    maskedPayload = masked == null ? null : () -> masked;
    mediaType = other.mediaType;
    headers = other.headers;
    trailers = other.trailers;
    payload = other.payload == null ? null : other.payload.copy();
    cost += cost(rendered) + cost(masked) + lines.stream().mapToLong(Message::cost).sum();
    cost += (headers == null ? 0 : headers.cost()) + (trailers == null ? 0 : trailers.cost());
    cost += payload == null ? 0 : PAYLOAD_COST + payload.kept();
  }

  /** About how many bytes of memory a copy holds. */
  public long cost() {
    return cost;
  }

  private static long cost(@Nullable String text) {
    return Footprint.of(text) + Footprint.SLOT;
  }
}
