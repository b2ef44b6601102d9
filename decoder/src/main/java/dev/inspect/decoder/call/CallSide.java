package dev.inspect.decoder.call;

import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.record.FieldValues;
import java.util.ArrayList;
import java.util.List;

/** What is kept of the messages on one side of a call. */
final class CallSide {
  /** How many messages are kept with their content: the first ones, and the last. */
  private static final int MAX_PARTS = 64;

  /** Once the parts hold this much, no more are kept but the last. */
  private static final int MAX_BYTES = 4 << 20;

  final FieldValues fields;
  final List<Message> parts = new ArrayList<>(0);
  final List<String> notes = new ArrayList<>(0);
  private final CallTracker tracker;

  /** The message that says most about this side. */
  Message gist;

  long length;
  long omitted;
  boolean failed;
  boolean secret;
  private long partsCost;

  CallSide(Message first, CallTracker tracker) {
    this.tracker = tracker;
    fields = new FieldValues(tracker.wanted);
    gist = first.copy(false);
    take(first);
  }

  /**
   * A later message says more if it is of a protocol further in, or is a reply in its own right.
   */
  void add(Message next) {
    if (!next.protocol().equals(gist.protocol())
        || next.asked() != Message.UNSET
        || next.failed()) {
      gist = next.copy(false);
    }
    take(next);
  }

  private void take(Message message) {
    message.describe(fields);
    Payload payload = message.payload();
    length += payload == null ? 0 : Math.max(payload.length(), payload.kept());
    failed |= message.failed();
    secret |= message.hasSecret();
    for (String note : message.notes()) {
      if (!notes.contains(note) && notes.size() < MAX_PARTS) {
        notes.add(note);
      }
    }
    if (tracker.keepsContent) {
      if ((parts.size() == MAX_PARTS && !tracker.whole)
          || (parts.size() > 2 && partsCost > MAX_BYTES)) {
        partsCost -= parts.remove(parts.size() - 1).cost();
        omitted++;
      }
      Message part = message.copy(true);
      parts.add(part);
      partsCost += part.cost();
    }
  }

  /** About how many bytes of memory this holds. */
  long cost() {
    return fields.cost() + gist.cost() + partsCost;
  }
}
