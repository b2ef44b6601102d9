package dev.inspect.decoder.protocol.postgres;

import static java.util.Objects.requireNonNull;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.message.parse.ByteReader;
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
import dev.inspect.decoder.message.parse.Secrets;
import dev.inspect.decoder.protocol.postgres.PostgresRequest.Step;
import dev.inspect.decoder.protocol.sql.Column;
import dev.inspect.decoder.protocol.sql.SqlFields;
import dev.inspect.decoder.protocol.sql.SqlMessages;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads what a server sends, and pairs it. A result or an error waits for the next message, which
 * shows whether it was the last word: a commit can still fail after its statement's result.
 */
final class PostgresServer extends FramedParser {
  private static final String TYPES = "RKSZ123tTnDCIsENAGHWdcVv";
  private static final int MAX_WORD = 64;

  private final PostgresConnection connection;
  private final PostgresResult result;
  private int type;
  private String version = "";

  /** Whether the server is passing over all that it is sent, up to a Sync. */
  private boolean skipping;

  PostgresServer(Channel channel, PostgresConnection connection) {
    super(channel);
    this.connection = connection;
    result = new PostgresResult(channel);
  }

  @Override
  protected int header(byte[] data, int at, int end) throws Malformed {
    type = data[at];
    if ((type == 'S' || type == 'N' || type == 'G') && connection.isAt(Step.NEGOTIATE)) {
      String words = type == 'N' ? "no" : type == 'S' ? "yes, TLS" : "yes, GSSAPI encryption";
      channel.emit(message("encryption", words).answers(connection.finish()));
      if (type != 'N') {
        connection.upgrade(channel);
      }
      return at + 1;
    } else if (end - at < PostgresSignature.HEADER) {
      return at;
    }
    int length = Wire.i32(data, at + 1);
    if (TYPES.indexOf(type) < 0 || length < 4 || length > PostgresSignature.MAX_MESSAGE) {
      throw new Malformed(Postgres.NAME, "not a message that a server sends");
    }
    expect(length - 4);
    return at + PostgresSignature.HEADER;
  }

  @Override
  public Match resumesAt(byte[] data, int at, int end, After after) {
    if (after != After.SEGMENT) {
      return Match.NO;
    }
    return connection.isAt(Step.NEGOTIATE)
        ? Match.YES
        : PostgresSignature.resumes(false, data, at, end);
  }

  @Override
  protected void frame(Payload frame, @Nullable Cutoff why) throws Malformed {
    ByteReader in = new ByteReader(Postgres.NAME, frame);
    if ("ZENAS".indexOf(type) < 0) {
      result.release(goesOn() ? Role.PART : Role.REPLY);
    }
    switch (type) {
      case 'D' -> result.row(frame, connection.current());
      case 'd' -> copy(frame);
      case 'T', 'n' -> describe(PostgresValues.columns(in));
      case 't' -> describeParams(in);
      case 'C' -> complete(Scan.shorten(in.terminated(), MAX_WORD));
      case 'I' -> complete("empty query");
      case 's' -> complete("");
      case 'V' -> complete("function result");
      case '1' -> prepared();
      case 'E' -> error(new PostgresNotice(in));
      case 'N' -> channel.emit(new PostgresNotice(in).notice());
      case 'A' -> notification(in);
      case 'Z' -> ready();
      case 'R' -> authenticate(in);
      case 'S' ->
          version =
              in.terminated().equals("server_version")
                  ? Scan.shorten(in.terminated(), MAX_WORD)
                  : version;
      case 'v' ->
          channel.emit(message("version", "the newest protocol is 3." + (in.u32() & 0xffff)));
      case 'G' -> {
        connection.startCopyIn();
        channel.emit(SqlMessages.reply(message("copy", "ready for data"), call(), Role.INTERIM));
      }
      case 'W' -> {
        connection.replicating = true;
        channel.emit(
            SqlMessages.reply(message("copy", "replicating").openEnded(true), call(), Role.REPLY));
      }
      default -> {}
    }
  }

  private static Message message(String kind, String summary) {
    return new Message(Postgres.NAME, kind, summary);
  }

  private boolean goesOn() {
    return connection.isAt(Step.QUERY);
  }

  private @Nullable PostgresRequest call() {
    PostgresRequest current = connection.current();
    return current != null && current.isCall() ? current : null;
  }

  private void authenticate(ByteReader in) throws Malformed {
    long code = in.u32();
    String mechanism =
        switch ((int) code) {
          case 2 -> "Kerberos";
          case 3 -> "password";
          case 5 -> "MD5";
          case 7 -> "GSSAPI";
          case 9 -> "SSPI";
          case 10 -> in.rest().replace('\0', ' ').strip();
          default -> "";
        };
    // Nothing is asked of the client by "ok", or by the last message of SASL.
    if (code != 0 && code != 12) {
      String words =
          mechanism.isEmpty() ? "challenge " + Secrets.MASK : "authenticate by " + mechanism;
      channel.emit(
          message("auth", words)
              .with(SqlFields.MECHANISM, mechanism)
              .answers(connection.isAt(Step.LOGIN) ? connection.finish() : null));
    }
  }

  private void prepared() {
    if (connection.isAt(Step.PREPARE)) {
      channel.emit(
          SqlMessages.reply(message("prepared", "prepared"), connection.finish(), Role.REPLY));
    }
  }

  private void describeParams(ByteReader in) throws Malformed {
    PostgresRequest request = connection.current();
    if (request != null && request.step == Step.DESCRIBE && request.statement != null) {
      request.statement.types = PostgresValues.types(in);
      connection.changed(request.statement);
    }
  }

  private void describe(List<Column> columns) {
    PostgresRequest request = connection.current();
    if (request != null && request.step == Step.DESCRIBE && request.statement != null) {
      request.statement.columns = columns;
      connection.changed(request.statement);
      connection.finish();
    } else {
      result.start(columns);
    }
  }

  private void copy(Payload frame) {
    if (connection.replicating) {
      channel.emit(message("copy", "replication data").payload(frame));
    } else {
      result.line(frame);
    }
  }

  /** Ends a statement's result. The tag is empty if the client asked for only so many rows. */
  private void complete(String tag) {
    // What describes or prepares a statement comes before its result, so must have been lost.
    while (connection.isAt(Step.DESCRIBE) || connection.isAt(Step.PREPARE)) {
      Requests.forget(connection.finish());
    }
    PostgresRequest call = call();
    result.hold(tag, call);
    if (call != null && call.step == Step.EXECUTE) {
      connection.finish();
      if (!connection.isAt(Step.SYNC)) {
        result.release(Role.REPLY);
      }
    }
  }

  private void error(PostgresNotice error) {
    while (connection.isAt(Step.DESCRIBE)) {
      connection.finish();
    }
    PostgresRequest call = result.holder() == null ? call() : result.holder();
    result.release(Role.PART);
    result.breakOff(call, Role.PART, null);
    // A server that shuts down says so to clients that have asked nothing.
    channel.emit(SqlMessages.reply(error.error(call), call, call == null ? Role.NONE : Role.REPLY));
    if (call != null && call == connection.current() && call.step != Step.QUERY) {
      connection.finish();
    }
    skipping = true;
  }

  private void notification(ByteReader in) throws Malformed {
    in.skip(4);
    String name = in.terminated();
    channel.emit(
        message("notification", "notification on " + name)
            .with(PostgresFields.CHANNEL, name)
            .payload(Payload.of(in.terminated())));
  }

  private void ready() {
    result.release(Role.REPLY);
    result.breakOff(call(), Role.REPLY, null);
    while (connection.current() != null) {
      PostgresRequest request = requireNonNull(connection.finish());
      if (request.step == Step.LOGIN) {
        channel.emit(
            message("ready", ("ready " + version).strip())
                .with(SqlFields.VERSION, version)
                .answers(request));
      } else if (skipping && request.isCall() && !request.endsWithReady()) {
        String words = "skipped after an earlier error";
        Message skipped = message("skipped", words).with(MessageFields.ERROR, words).failed(true);
        channel.emit(SqlMessages.reply(skipped, request, Role.REPLY));
      } else {
        Requests.forget(request);
      }
      if (request.endsWithReady()) {
        break;
      }
    }
    skipping = false;
    connection.replicating = false;
    connection.unsure &= connection.current() != null;
  }

  @Override
  protected void lost(Cutoff why) {
    result.release(Role.REPLY);
    result.breakOff(call(), Role.REPLY, why);
    connection.unsure = true;
  }
}
