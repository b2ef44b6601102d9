package dev.inspect.decoder.protocol.mongodb;

import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.Cutoff;
import dev.inspect.decoder.message.parse.FramedParser;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.MessageFields;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Requests;
import dev.inspect.decoder.message.parse.Role;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.record.FieldVisitor;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads one direction, and pairs replies by their id. */
final class MongoReader extends FramedParser {
  private static final int MAX_LABEL = 256;

  private final Requests<MongoRequest> waiting;
  private MongoHeader header = new MongoHeader(0, 0, 0, 0);

  /** The id of the latest reply that promised another, which will answer that id. */
  private @Nullable Integer promised;

  MongoReader(Channel channel, Requests<MongoRequest> waiting) {
    super(channel);
    this.waiting = waiting;
  }

  @Override
  protected int header(byte[] data, int at, int end) throws Malformed {
    if (end - at < MongoHeader.SIZE) {
      return at;
    }
    header = MongoHeader.of(data, at);
    if (!header.isSound()) {
      throw new Malformed(Mongodb.NAME, "not the start of a message");
    }
    expect(header.length());
    return at + MongoHeader.SIZE;
  }

  @Override
  public Match resumesAt(byte[] data, int at, int end, After after) {
    return after == After.SEGMENT ? MongoHeader.starts(data, at, end) : Match.NO;
  }

  @Override
  protected void frame(Payload frame, @Nullable Cutoff why) throws Malformed {
    MongoCompression packed =
        header.opcode() == MongoHeader.COMPRESSED
            ? MongoCompression.open(frame, channel.account())
            : null;
    int opcode = packed == null ? header.opcode() : packed.opcode();
    Payload payload = packed == null ? frame : packed.body();
    // Some clients number their first request 0.
    boolean reply =
        opcode == MongoHeader.REPLY
            || opcode == MongoHeader.COMMAND_REPLY
            || header.answers() != 0
            || (channel.startSeen() && !channel.fromClient());
    MongoRequest request = reply ? waiting.take(header.answers()) : null;
    boolean cursor = request != null && List.of("query", "getMore").contains(request.command);
    MongoBody body = new MongoBody(opcode, payload, !cursor);
    MongoFacts facts = new MongoFacts(body.main, reply);
    Message message = reply ? reply(body, facts, request) : request(body, facts);
    message
        .with(out -> describe(body, out))
        .note(facts.sound || !payload.whole() ? null : "its document is damaged");
    if (packed != null) {
      message
          .with(MongoFields.COMPRESSION, packed.name())
          .with(MessageFields.ENCODED_LEN, frame.length())
          .note(packed.problem());
    }
    boolean unread = packed != null && payload.kept() == 0;
    if (!facts.secret && !unread) {
      message.rendering(() -> MongoJson.whole(body, false));
    }
    channel.emit(
        message
            .payload(unread ? frame : payload)
            .shown(unread ? Message.Shown.NEVER : Message.Shown.ON_REQUEST)
            .cut(why));
  }

  private static void describe(MongoBody body, FieldVisitor out) {
    if (out.wants(MongoFields.DOCUMENT) && (body.main != null || !body.sequences.isEmpty())) {
      out.text(MongoFields.DOCUMENT, MongoJson.whole(body, false));
    }
  }

  private Message words(String kind, String lead, MongoBody body, MongoFacts facts, String said) {
    boolean brief =
        channel.account().budget().headsOnly()
            || facts.failed
            || facts.documents >= 0
            || body.returned >= 0;
    Message message =
        new Message(
            Mongodb.NAME, kind, lead + (brief ? "" : MongoJson.line(body, facts.secret, said)));
    return facts.secret
        ? message.secret(
            lead + (brief ? "" : MongoJson.line(body, false, said)),
            () -> MongoJson.whole(body, true))
        : message;
  }

  private Message request(MongoBody body, MongoFacts facts) {
    boolean old = !body.command.isEmpty();
    String command = old ? body.command : facts.command;
    String collection = Scan.shorten(old ? body.collection : facts.collection, MAX_LABEL);
    String database = body.database.isEmpty() ? facts.database : body.database;
    String target =
        collection.isEmpty() ? "" : " " + (database.isEmpty() ? "" : database + ".") + collection;
    String label = Scan.shorten(command.isEmpty() ? "request" : command + target, MAX_LABEL);
    Message message =
        words("request", label, body, facts, old || collection.isEmpty() ? "" : command)
            .with(MongoFields.ID, Integer.toUnsignedLong(header.id()))
            .with(MongoFields.COMMAND, command)
            .with(MongoFields.DATABASE, database)
            .with(MongoFields.COLLECTION, collection);
    if (body.moreToCome) {
      return message;
    }
    MongoRequest request =
        new MongoRequest(channel.time(), label, command, collection, body.patient || facts.patient);
    waiting.put(header.id(), request);
    return message.asks(request);
  }

  private Message reply(MongoBody body, MongoFacts facts, @Nullable MongoRequest request) {
    boolean unasked = promised != null && promised == header.answers();
    promised = body.moreToCome ? header.id() : null;
    long count = Math.max(body.returned, facts.documents);
    String error = body.cursorNotFound ? "cursor not found" : facts.failed ? facts.error : "";
    boolean failed = body.cursorNotFound || facts.failed;
    String lead;
    if (failed) {
      String code = facts.errorCode < 0 ? "" : " " + facts.errorCode;
      lead = ("error" + code + " " + facts.errorName).strip() + ": " + error;
    } else if (count >= 0) {
      lead =
          count
              + (count == 1 ? " document" : " documents")
              + (facts.cursorOpen ? ", and more to get" : "");
    } else {
      lead = "reply";
    }
    Message message =
        words("response", lead, body, facts, "")
            .with(MongoFields.ID, Integer.toUnsignedLong(header.answers()));
    if (request != null) {
      message
          .about(request.label())
          .with(MongoFields.COMMAND, request.command)
          .with(MongoFields.COLLECTION, request.collection);
    }
    if (count >= 0) {
      message.with(MongoFields.DOCUMENTS, count);
    }
    if (failed && facts.errorCode >= 0) {
      message.with(MongoFields.ERROR_CODE, facts.errorCode);
    }
    message.openEnded(body.moreToCome || (request != null && request.patient()));
    return message
        .with(MessageFields.ERROR, error)
        .failed(failed)
        .answers(request, unasked ? Role.NONE : Role.REPLY);
  }
}
