package dev.inspect.decoder.protocol.http;

import static java.util.Objects.requireNonNull;

import dev.inspect.decoder.message.parse.Body;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.Cutoff;
import dev.inspect.decoder.message.parse.Decompressor;
import dev.inspect.decoder.message.parse.Headers;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.MessageFields;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Role;
import dev.inspect.decoder.message.parse.Scan;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An ordinary body. It is collected and shown with its head, unless the response is long-lived:
 * then the head is shown first, and the body in pieces as they come.
 */
final class Entity implements Content {
  /** How long a response of no stated length may last before it counts as long-lived. */
  private static final long PATIENCE = 1_000_000_000;

  private static final int MAX_MARKS = 64;
  private static final int MARK_COST = 40;

  /** Where a long-lived body is cut. */
  private enum Pieces {
    EVENTS,
    LINES,
    AS_SENT
  }

  /** Where and when a chunk ended, in case the response turns out to be long-lived. */
  private record Mark(long end, long time) {}

  private final Channel channel;
  private final Head head;
  private final long started;
  private final Body body;
  private final String coding;
  private long deadline = Long.MAX_VALUE;
  private @Nullable Pieces pieces;
  private @Nullable Decompressor decompressor;
  private boolean endless;
  private boolean lineIsEmpty = true;
  private long total;
  private final List<Mark> marks = new ArrayList<>(0);
  private long pieceTime = Message.UNSET;

  Entity(Channel channel, Head head) {
    this.channel = channel;
    this.head = head;
    started = channel.time();
    boolean keeps = !channel.account().budget().headsOnly();
    body = new Body(channel.account(), keeps);
    coding = keeps ? coding(head.headers()) : "";
  }

  private static String coding(Headers headers) {
    String stated = headers.lower("content-encoding");
    boolean packedInTransit =
        stated.isEmpty() && headers.lower("transfer-encoding").contains("gzip");
    return packedInTransit ? "gzip" : stated.equals("identity") ? "" : stated;
  }

  /**
   * Says that a body follows: of {@code length} bytes, or of no stated length if that is negative.
   */
  Entity expect(long length) {
    String type = head.isRequest() ? "" : head.headers().lower("content-type");
    if (type.startsWith("text/event-stream")) {
      stream(Pieces.EVENTS);
    } else if (length >= 0) {
      body.expect(head.stream() == Head.NO_STREAM ? length : 0);
    } else if (type.contains("ndjson")
        || type.contains("jsonl")
        || type.contains("json-seq")
        || type.contains("stream+json")) {
      stream(Pieces.LINES);
    } else if (head.version().equals("ICY")
        || type.contains("x-mixed-replace")
        || head.answersMethod("CONNECT")) {
      stream(Pieces.AS_SENT);
    } else if (!head.isRequest()) {
      deadline = channel.now() + PATIENCE;
      channel.wakeAt(deadline);
    }

    return this;
  }

  /** Makes the body of a message whose head was not captured. */
  Entity headless() {
    pieces = Pieces.AS_SENT;
    return this;
  }

  @Override
  public void wake() {
    if (deadline <= channel.now()) {
      stream(Pieces.AS_SENT);
    } else if (deadline != Long.MAX_VALUE) {
      channel.wakeAt(deadline);
    }
  }

  /** Shows the head now, and then the chunks that have come; a body without chunks goes with it. */
  private void stream(Pieces how) {
    // A response that is streamed only for being slow has an end.
    endless = deadline == Long.MAX_VALUE;
    deadline = Long.MAX_VALUE;
    pieces = how;
    Payload early = body.take();
    Decompressor.Wrapper wrapper = Decompressor.Wrapper.of(coding);
    if (wrapper != null && early.whole()) {
      decompressor = new Decompressor(channel.account(), wrapper);
    }
    Message message =
        head.toMessage()
            .with(HttpFields.ENCODING, coding)
            .streaming()
            .openEnded(endless)
            .at(started);
    if (early.length() > 0 && (!early.whole() || (marks.isEmpty() && decompressor == null))) {
      total = early.length();
      emit(withType(message.payload(early), coding.isEmpty()));
    } else {
      channel.emit(message);
      int done = 0;
      for (Mark mark : marks) {
        pieceTime = mark.time;
        data(early.data(), done, (int) mark.end);
        pieceEnd();
        done = (int) mark.end;
      }
      pieceTime = Message.UNSET;
      data(early.data(), done, early.kept());
      if (marks.isEmpty() || marks.size() == MAX_MARKS) {
        pieceEnd();
      }
    }
    forgetMarks();
  }

  private void emit(Message message) {
    channel.emit(message, message.payload());
  }

  /** Only bytes that are {@code plain} are in the character set that the head declares. */
  private Message withType(Message message, boolean plain) {
    return plain ? message.mediaType(head.headers().get("content-type")) : message;
  }

  private void forgetMarks() {
    channel.account().charge(-MARK_COST * (long) marks.size());
    marks.clear();
  }

  @Override
  public void data(byte[] data, int at, int end) {
    if (pieces == null) {
      body.add(data, body.read(data, at, end), end);
    } else if (decompressor == null) {
      split(data, at, end);
    } else {
      String problem = decompressor.feed(data, at, end, this::split);
      if (problem != null) {
        stopInflating(problem);
      }
    }
  }

  private void flush(boolean last) {
    String problem = decompressor == null ? null : decompressor.flush(last, this::split);
    if (problem != null) {
      stopInflating(problem);
    }
  }

  private void stopInflating(String why) {
    emitPiece(null);
    requireNonNull(decompressor).close();
    decompressor = null;
    pieces = Pieces.AS_SENT;
    Message error = Message.error(head.protocol(), "the rest of the body is shown compressed");
    channel.emit(error.note(why));
  }

  private void split(byte[] data, int at, int end) {
    int start = at;
    for (int i = at; pieces != Pieces.AS_SENT && i < end; i++) {
      if (data[i] == '\n' && (lineIsEmpty || pieces == Pieces.LINES)) {
        body.add(data, start, i + 1);
        emitPiece(null);
        start = i + 1;
      }
      lineIsEmpty = data[i] == '\n' || (lineIsEmpty && data[i] == '\r');
    }
    body.add(data, start, end);
  }

  @Override
  public void pieceEnd() {
    flush(false);
    if (pieces == Pieces.AS_SENT) {
      emitPiece(null);
    } else if (deadline != Long.MAX_VALUE && marks.size() < MAX_MARKS) {
      marks.add(new Mark(body.length(), channel.time()));
      channel.account().charge(MARK_COST);
    }
  }

  /** Says that a segment ended, which is all that divides a body that has no chunks. */
  void segmentEnd() {
    if (pieces != null) {
      pieceEnd();
    }
  }

  private void emitPiece(@Nullable Cutoff why) {
    if (body.length() == 0) {
      return;
    }
    Payload piece = body.take();
    total += piece.length();
    Message message =
        head.part("body", pieces == Pieces.EVENTS ? "event" : "body")
            .payload(piece)
            .at(pieceTime)
            .cut(why);
    withType(message, coding.isEmpty() || decompressor != null);
    if (pieces == Pieces.EVENTS) {
      Payload name = field(piece, "event:");
      message.with(
          HttpFields.EVENT, name == null ? "" : Scan.string(name.data(), name.at(), name.end()));
      channel.emit(message, field(piece, "data:"));
    } else {
      emit(message);
    }
  }

  /** Finds the first line of a server-sent event that has this name. */
  private static @Nullable Payload field(Payload event, String name) {
    byte[] data = event.data();
    int at = event.at();
    for (int feed; (feed = Scan.indexOf(data, at, event.end(), '\n')) >= 0; at = feed + 1) {
      if (Match.prefix(name, data, at, feed) == Match.YES) {
        int start = Scan.skipSpace(data, at + name.length(), feed);
        return Payload.of(data, start, Scan.trimEnd(data, start, feed));
      }
    }
    return null;
  }

  @Override
  public void lose(long missing) {
    if (pieces == null) {
      if (!body.skip(missing)) {
        body.lose(missing);
      }
    } else if (decompressor != null) {
      stopInflating("part of it is missing");
    } else {
      emitPiece(Cutoff.GAP);
      total += missing;
    }
  }

  @Override
  public void finish(@Nullable Headers trailers, @Nullable Cutoff why) {
    finish(trailers, why, null);
  }

  /** The same, with a note on the framing. */
  void finish(@Nullable Headers trailers, @Nullable Cutoff why, @Nullable String oddity) {
    if (head.isRequest() && head.exchange() != null) {
      head.exchange().sentAt(channel.time());
    }
    forgetMarks();
    Message message;
    if (pieces == null) {
      message = withBody(head.toMessage(), why == null);
    } else {
      flush(why == null);
      emitPiece(null);
      message =
          head.part("end", "end of body, " + total + " B in all")
              .with(HttpFields.TOTAL_LEN, total)
              .openEnded(endless);
      message.belongsTo(head.exchange(), head.isRequest() ? Role.REQUEST : Role.REPLY);
    }
    if (decompressor != null) {
      decompressor.close();
    }
    if (trailers != null && trailers.count() + trailers.dropped() > 0) {
      message.trailers(trailers);
    }
    emit(message.note(oddity).cut(why));
  }

  private Message withBody(Message message, boolean complete) {
    boolean counted = complete || body.awaited() > 0;
    Payload sent = body.take();
    if (sent.length() == 0) {
      return message;
    }
    Payload payload = counted ? sent : sent.withLength(Payload.UNKNOWN);
    Decompressor.Wrapper wrapper = Decompressor.Wrapper.of(coding);
    message.with(HttpFields.ENCODING, coding);
    if (wrapper == null) {
      return withType(message.payload(payload), coding.isEmpty())
          .note(coding.isEmpty() ? null : "its encoding is not decoded");
    }
    Decompressor.inflate(
        channel.account(),
        wrapper,
        payload,
        message.with(MessageFields.ENCODED_LEN, sent.length()));
    return withType(message, !payload.equals(message.payload()));
  }
}
