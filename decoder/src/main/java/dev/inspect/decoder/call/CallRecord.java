package dev.inspect.decoder.call;

import dev.inspect.capture.Frame;
import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.FlowFields;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.message.MaskedFields;
import dev.inspect.decoder.message.MessageContent;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.MessageFields;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Request;
import dev.inspect.decoder.message.parse.TimedRequest;
import dev.inspect.decoder.record.CommonFields;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.record.Masking;
import dev.inspect.decoder.record.Schema;
import dev.inspect.decoder.record.Searchable;
import dev.inspect.decoder.text.Finder;
import java.io.ByteArrayOutputStream;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A request and what came of it. It borrows nothing. */
public final class CallRecord implements Searchable {
  private static final Field TYPE = Field.recordType("call");
  private static final Schema HALF = new Schema();
  private static final Field GIST =
      HALF.require(Field.text("summary", "This side in a few words."));
  private static final Schema FIELDS = new Schema();
  private static final Field OPERATION =
      FIELDS.require(
          Field.text(
              "operation",
              "The request without its particulars, such as `GET /users/{id}`, `HGET` or `A example.test`."));
  private static final Field OUTCOME =
      FIELDS.require(
          Field.choice(
              "outcome",
              "`failed` is the protocol's own word: HTTP 400 and up, a gRPC status other than OK, an error reply.",
              Outcome.values()));
  private static final Field SUMMARY =
      FIELDS.require(Field.text("summary", "The request and the reply in a few words."));
  private static final Field LATENCY =
      FIELDS.add(Field.duration("latency", "From the request's last byte to the reply's last."));
  private static final Field WAITED =
      FIELDS.add(
          Field.duration(
              "waited",
              "If it is unanswered: from the request's last byte to its cancelling, or to the flow's last packet."));
  private static final Field RETRIES =
      FIELDS.add(Field.number("retries", "How often the request was sent again."));
  private static final Field REQUEST_LEN =
      FIELDS.require(Field.number("request_len", "The length of the request's payload."));
  private static final Field RESPONSE_LEN =
      FIELDS.add(Field.number("response_len", "The length of the reply's payload."));
  static final Field REQUEST =
      FIELDS.add(
          Field.object(
              "request",
              "The request's headers and payload.",
              HALF.include(MessageContent.SCHEMA)));
  static final Field RESPONSE =
      FIELDS.add(Field.object("response", "The reply's, likewise.", HALF));

  /** The messages on one side of a call. */
  public final class Half {
    private final CallSide messages;

    private Half(CallSide messages) {
      this.messages = messages;
    }

    public String gist() {
      return new MessageContent(messages.gist, masking).gist();
    }

    /** The length of all their payloads. */
    public long length() {
      return messages.length;
    }

    /** Those that were kept, which is none unless the sink reads them. */
    public List<MessageContent> parts() {
      return messages.parts.stream().map(part -> new MessageContent(part, masking)).toList();
    }

    /** Gives the protocol's own fields of this side alone. They are not masked. */
    public void describeFields(FieldVisitor out) {
      messages.fields.describe(out);
    }

    /** How many more there were. */
    public long omitted() {
      return messages.omitted;
    }

    /** Gives the first headers, the last trailers, and the payloads end to end. */
    private void describe(Field field, FieldVisitor out) {
      if (!out.wants(field)) {
        return;
      }
      out.beginObject(field);
      out.text(GIST, gist());
      List<MessageContent> parts = parts();
      if (!parts.isEmpty()) {
        parts.get(0).describeHeaders(out);
        parts.get(parts.size() - 1).describeTrailers(out);
      }
      List<MessageContent> bodies = parts.stream().filter(part -> part.payload() != null).toList();
      if (bodies.size() == 1 && omitted() == 0) {
        bodies.get(0).describePayload(out);
      } else if (!bodies.isEmpty()) {
        ByteArrayOutputStream joined = new ByteArrayOutputStream();
        payload(joined::write);
        Payload whole =
            new Payload(
                joined.toByteArray(), 0, joined.size(), Math.max(length(), joined.size()), 0);
        new MessageContent(new Message("", "", "").payload(whole), masking).describePayload(out);
      }
      out.endObject();
    }

    /** Stops where something is lacking, as what follows would seem to join. */
    private void payload(Bytes out) {
      List<MessageContent> parts = parts();
      for (MessageContent part : parts.subList(0, parts.size() - (omitted() > 0 ? 1 : 0))) {
        Payload payload = part.payload();
        if (payload != null) {
          out.accept(payload.data(), payload.at(), payload.kept());
          if (!payload.whole()) {
            return;
          }
        }
      }
    }

    private boolean contains(Finder finder) {
      return finder.isIn(gist()) || parts().stream().anyMatch(part -> part.contains(finder));
    }
  }

  private final Flow flow;
  private final PendingCall call;
  private final CallSide asked;
  private final Outcome outcome;
  private final long ended;
  private final Masking masking;

  CallRecord(
      Flow flow, PendingCall call, CallSide asked, Outcome outcome, long ended, Masking masking) {
    this.flow = flow;
    this.call = call;
    this.asked = asked;
    this.outcome = outcome;
    this.ended = ended;
    this.masking = masking;
  }

  /** The fields of every call, given a {@code protocol} field that lists the known ones. */
  public static Schema schema(Field protocol) {
    Schema schema = new Schema();
    schema.require(TYPE);
    schema.include(FlowFields.SCHEMA).require(FlowFields.SIDE);
    schema.require(protocol);
    schema.include(FIELDS).add(CommonFields.NOTES);
    return schema.include(MessageFields.SHARED);
  }

  /** Whether a field holds the headers and the payload of one side, which are costly to keep. */
  public static boolean holdsMessage(Field field) {
    return field == REQUEST || field == RESPONSE;
  }

  public Flow flow() {
    return flow;
  }

  /** The side that asked. */
  public Side from() {
    return call.from;
  }

  public long time() {
    return call.time;
  }

  public String protocol() {
    return call.request.protocol(asked.gist.protocol());
  }

  public String operation() {
    return call.request.operation();
  }

  /** Where a protocol does not tell when its messages begin, the whole call is a wait. */
  public Timings timings() {
    long sent = call.request.time();
    long end = call.answered == Frame.NO_TIME ? ended : call.answered;
    if (sent == Frame.NO_TIME) {
      return Timings.UNKNOWN;
    }
    return call.request instanceof TimedRequest timed && timed.began() != Frame.NO_TIME
        ? Timings.of(call.setup, timed.began(), sent, timed.replyBegan(), end)
        : Timings.of(null, sent, sent, Frame.NO_TIME, end);
  }

  public Outcome outcome() {
    return outcome;
  }

  public Half request() {
    return new Half(asked);
  }

  public @Nullable Half response() {
    return call.answer == null ? null : new Half(call.answer);
  }

  /** Returns nanoseconds, or -1. */
  public long latency() {
    return since(call.answered);
  }

  /** Returns how long an unanswered request is known to have waited, in nanoseconds, or -1. */
  public long waited() {
    return outcome == Outcome.UNANSWERED ? since(ended) : -1;
  }

  private long since(long moment) {
    long sent = call.request.time();
    return moment == Frame.NO_TIME || sent == Frame.NO_TIME ? -1 : Math.max(0, moment - sent);
  }

  public long retries() {
    return call.retries;
  }

  public List<String> notes() {
    Set<String> notes = new LinkedHashSet<>(asked.notes);
    if (call.answer != null) {
      notes.addAll(call.answer.notes);
    }
    if (call.note != null) {
      notes.add(call.note);
    }
    return List.copyOf(notes);
  }

  @Override
  public void describe(FieldVisitor out) {
    Half response = response();
    out.word(TYPE, "call");
    FlowFields.describe(flow, call.time, call.from, out);
    out.word(FlowFields.SIDE, call.from.word());
    out.word(MessageFields.PROTOCOL, protocol());
    if (out.wants(OPERATION)) {
      out.text(OPERATION, operation());
    }
    out.word(OUTCOME, outcome.word());
    if (out.wants(SUMMARY)) {
      out.text(
          SUMMARY, request().gist() + " -> " + (response == null ? "no reply" : response.gist()));
    }
    describeAmounts(response, out);
    boolean secret = asked.secret || (call.answer != null && call.answer.secret);
    describeOwnFields(
        secret && masking == Masking.ALL ? new MaskedFields(request().gist(), out) : out);
    if (out.wants(CommonFields.NOTES) && !notes().isEmpty()) {
      out.texts(CommonFields.NOTES, notes());
    }
    request().describe(REQUEST, out);
    if (response != null) {
      response.describe(RESPONSE, out);
    }
  }

  private void describeAmounts(@Nullable Half response, FieldVisitor out) {
    if (latency() >= 0) {
      out.duration(LATENCY, latency());
    }
    if (waited() >= 0) {
      out.duration(WAITED, waited());
    }
    if (call.retries > 0) {
      out.number(RETRIES, call.retries);
    }
    out.number(REQUEST_LEN, asked.length);
    if (response != null) {
      out.number(RESPONSE_LEN, response.length());
    }
  }

  /** Where both sides have a field, the reply's value is the outcome, unless it names the call. */
  private void describeOwnFields(FieldVisitor out) {
    CallSide answer = call.answer;
    if (answer == null) {
      asked.fields.describe(out);
      return;
    }
    Request request = call.request;
    asked.fields.describe(
        out, field -> request.identifiedBy(field) || !answer.fields.has(field.name()));
    answer.fields.describe(
        out, field -> !request.identifiedBy(field) || !asked.fields.has(field.name()));
  }

  @Override
  public void payload(Bytes out) {
    request().payload(out);
    Half response = response();
    if (response != null) {
      response.payload(out);
    }
  }

  @Override
  public boolean contains(Finder finder) {
    Half response = response();
    return request().contains(finder) || (response != null && response.contains(finder));
  }

  @Override
  public CallRecord masked(Masking level) {
    return new CallRecord(flow, call, asked, outcome, ended, level);
  }

  @Override
  public CallRecord copy() {
    return this;
  }
}
