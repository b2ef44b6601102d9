package dev.inspect.decoder.message;

import dev.inspect.capture.Frame;
import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.FlowFields;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.MessageFields;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.record.CommonFields;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.record.Masking;
import dev.inspect.decoder.record.Schema;
import dev.inspect.decoder.record.Searchable;
import dev.inspect.decoder.text.Finder;

/** A message, or the error that stands for one that could not be read. */
public record MessageRecord(Flow flow, Side from, long time, MessageContent content)
    implements Searchable {
  private static final Field TYPE = Field.recordType("message", "error");
  private static final Field KIND =
      Field.text("kind", "What it is in its protocol, such as `request`. An `error` has none.");
  private static final Field SUMMARY = Field.text("summary", "The text of its line.");
  private static final Field LATENCY =
      Field.duration(
          "latency",
          "On a reply: from the request's last byte to the reply's last, or to its head if it is `streaming`.");

  /** The fields of every message, given a {@code protocol} field that lists the known ones. */
  public static Schema schema(Field protocol) {
    Schema schema = new Schema();
    schema.require(TYPE);
    schema.include(FlowFields.SCHEMA).require(FlowFields.SIDE);
    schema.require(protocol);
    schema.add(KIND);
    schema.require(SUMMARY);
    schema.add(LATENCY);
    schema.add(CommonFields.NOTES);
    return schema.include(MessageContent.SCHEMA).include(MessageFields.SHARED);
  }

  /**
   * Returns nanoseconds, or -1. A reply may start before its request has ended: that counts as 0.
   */
  public long latency() {
    long asked = content.message().asked();
    return asked == Message.UNSET || time == Frame.NO_TIME ? -1 : Math.max(0, time - asked);
  }

  @Override
  public void describe(FieldVisitor out) {
    Message message = content.message();
    String kind = message.kind();
    out.word(TYPE, kind == null ? "error" : "message");
    FlowFields.describe(flow, time, from, out);
    out.word(FlowFields.SIDE, from.word());
    out.word(MessageFields.PROTOCOL, message.protocol());
    if (kind != null) {
      out.word(KIND, kind);
    }
    if (out.wants(SUMMARY)) {
      out.text(SUMMARY, content.summary());
    }
    if (latency() >= 0) {
      out.duration(LATENCY, latency());
    }
    message.describe(
        content.masksHeaders() && message.hasSecret()
            ? new MaskedFields(content.summary(), out)
            : out);
    content.describeHeaders(out);
    content.describeTrailers(out);
    if (!message.notes().isEmpty()) {
      out.texts(CommonFields.NOTES, message.notes());
    }
    content.describePayload(out);
  }

  /** Raw output has the bytes of a message inside another once, with the outer. */
  @Override
  public void payload(Bytes out) {
    Payload payload = content.payload();
    if (payload != null && !content.message().carried()) {
      out.accept(payload.data(), payload.at(), payload.kept());
    }
  }

  @Override
  public boolean contains(Finder finder) {
    return content.contains(finder);
  }

  @Override
  public MessageRecord masked(Masking masking) {
    return new MessageRecord(flow, from, time, new MessageContent(content.message(), masking));
  }

  @Override
  public MessageRecord copy() {
    return new MessageRecord(
        flow, from, time, new MessageContent(content.message().copy(), content.masking()));
  }
}
