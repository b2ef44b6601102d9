package dev.inspect.decoder.protocol.postgres;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.message.parse.ByteReader;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.ChargedCache;
import dev.inspect.decoder.message.parse.Cutoff;
import dev.inspect.decoder.message.parse.FramedParser;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.message.parse.Secrets;
import dev.inspect.decoder.protocol.postgres.PostgresRequest.Step;
import dev.inspect.decoder.protocol.sql.Prepared;
import dev.inspect.decoder.protocol.sql.Rows;
import dev.inspect.decoder.protocol.sql.Sql;
import dev.inspect.decoder.protocol.sql.SqlFields;
import dev.inspect.decoder.protocol.sql.SqlMessages;
import dev.inspect.decoder.protocol.sql.SqlValue;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads what a client sends. Parse, Bind, Describe and Execute give one record between them; a
 * Parse has its own only if it is not executed at once.
 */
final class PostgresClient extends FramedParser {
  private static final String TYPES = "QPBDECSHFXpdcf";
  private static final int MAX_DETAILS = 64;

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Portal(Prepared statement, List<SqlValue> params, byte[] formats) {}

  private final PostgresConnection connection;
  private final ChargedCache<String, Portal> portals;
  private final Rows copied;
  private int type;

  /** The statement of the latest Parse or Describe, until it is known whether it is executed. */
  private @Nullable Prepared held;

  private boolean parsed;
  private int describes;

  PostgresClient(Channel channel, PostgresConnection connection) {
    super(channel);
    this.connection = connection;
    portals = new ChargedCache<>(channel.account());
    copied = new Rows(channel.account());
  }

  @Override
  protected int header(byte[] data, int at, int end) throws Malformed {
    if (connection.follow(channel) || end - at < PostgresSignature.HEADER) {
      return at;
    }
    type = data[at];
    int lengthAt = type == 0 ? at : at + 1;
    int length = Wire.i32(data, lengthAt);
    int most = type == 0 ? PostgresSignature.MAX_STARTUP : PostgresSignature.MAX_MESSAGE;
    if ((type != 0 && TYPES.indexOf(type) < 0) || length < 4 || length > most) {
      throw new Malformed(Postgres.NAME, "not a message that a client sends");
    }
    expect(length - 4);
    return lengthAt + 4;
  }

  @Override
  public Match resumesAt(byte[] data, int at, int end, After after) {
    if (after != After.SEGMENT) {
      return Match.NO;
    }
    return data[at] == 0
        ? PostgresSignature.opening(data, at, end)
        : PostgresSignature.resumes(true, data, at, end);
  }

  @Override
  protected void frame(Payload frame, @Nullable Cutoff why) throws Malformed {
    ByteReader in = new ByteReader(Postgres.NAME, frame);
    if ("PBDE".indexOf(type) < 0) {
      release();
    }
    if (copied.count() > 0 && "dcfHS".indexOf(type) < 0) {
      // After an error, a client need not end its data.
      endCopy("copy data", null);
    }
    switch (type) {
      case 0 -> open(in);
      case 'p' -> password(frame);
      case 'Q' -> query(frame, why);
      case 'P' -> prepare(in, frame.whole());
      case 'B' -> bind(in, frame.whole());
      case 'D' -> describe(in);
      case 'E' -> execute(PostgresConnection.name(in));
      case 'C' ->
          (in.u8() == 'S' ? connection.statements : portals).remove(PostgresConnection.name(in));
      case 'S' -> ask(Step.SYNC, "");
      case 'd' -> copy(frame);
      case 'c' -> endCopy("copy data", null);
      case 'f' -> endCopy("copy abandoned: " + in.terminated(), null);
      case 'F' -> {
        String words = "call function " + in.u32();
        channel.emit(message("function_call", words).asks(ask(Step.QUERY, words)));
      }
      case 'X' -> channel.emit(message("terminate", "terminate"));
      default -> {}
    }
  }

  private static Message message(String kind, String summary) {
    return new Message(Postgres.NAME, kind, summary);
  }

  private PostgresRequest ask(Step step, String verb) {
    return connection.ask(new PostgresRequest(channel.time(), step, verb, null));
  }

  private void open(ByteReader in) throws Malformed {
    int code = (int) in.u32();
    switch (code) {
      case PostgresSignature.SSL ->
          channel.emit(message("ssl_request", "TLS?").asks(ask(Step.NEGOTIATE, "ssl_request")));
      case PostgresSignature.GSS ->
          channel.emit(
              message("gss_request", "GSSAPI encryption?")
                  .asks(ask(Step.NEGOTIATE, "gss_request")));
      case PostgresSignature.CANCEL ->
          channel.emit(message("cancel", "cancel the query of process " + in.u32()));
      default -> startup(code, in);
    }
  }

  private void startup(int version, ByteReader in) throws Malformed {
    if (version >> 16 != 3) {
      throw new Malformed(
          Postgres.NAME, "version " + (version >>> 16) + " of the protocol is not read");
    }
    String user = "";
    String database = "";
    List<String> settings = new ArrayList<>();
    while (in.peek() > 0 && settings.size() < MAX_DETAILS) {
      String name = in.terminated();
      String value = in.terminated();
      user = name.equals("user") ? value : user;
      database = name.equals("database") ? value : database;
      settings.add(name + ": " + value);
    }
    channel.emit(
        message("startup", "startup as " + user + (database.isEmpty() ? "" : " on " + database))
            .with(SqlFields.USER, user)
            .with(SqlFields.DATABASE, database)
            .details(() -> settings)
            .asks(ask(Step.LOGIN, "startup")));
  }

  private void password(Payload frame) {
    Message message = message("password", "password " + Secrets.MASK);
    if (frame.kept() > 0
        && Scan.indexOf(frame.data(), frame.at(), frame.end(), '\0') == frame.end() - 1) {
      message.secret("password " + Scan.string(frame.data(), frame.at(), frame.end() - 1));
    }
    channel.emit(message.asks(ask(Step.LOGIN, "password")));
  }

  private void query(Payload frame, @Nullable Cutoff why) {
    long length = Math.max(0, frame.length() - 1);
    int kept = (int) Math.min(frame.kept(), length);
    Payload text = new Payload(frame.data(), frame.at(), kept, length, frame.missing());
    Sql sql = Sql.of(Scan.string(text.data(), text.at(), text.end()), Sql.Dialect.POSTGRES);
    Message message = SqlMessages.statement(Postgres.NAME, "query", "", sql, List.of());
    message.asks(connection.ask(new PostgresRequest(channel.time(), Step.QUERY, "", sql)));
    channel.emit(message.payload(text).cut(why));
  }

  private void prepare(ByteReader in, boolean whole) throws Malformed {
    release();
    String name = PostgresConnection.name(in);
    String text = in.terminated() + (whole || in.hasRemaining() ? "" : "...");
    Prepared statement = new Prepared(name, Sql.of(text, Sql.Dialect.POSTGRES));
    if (whole) {
      statement.types = PostgresValues.types(in);
    }
    statement.keepIn(connection.statements);
    held = statement;
    parsed = true;
  }

  private void bind(ByteReader in, boolean whole) throws Malformed {
    String name = PostgresConnection.name(in);
    Prepared statement = connection.statement(PostgresConnection.name(in));
    List<SqlValue> params = new ArrayList<>();
    byte[] results = PostgresValues.ALL_TEXT;
    try {
      byte[] formats = PostgresValues.formats(in);
      for (int i = 0, count = in.u16(); i < count; i++) {
        int oid = i < statement.types.length ? statement.types[i] : 0;
        SqlValue value = PostgresValues.read(in, oid, PostgresValues.isBinary(formats, i));
        if (i < SqlValue.MAX_PARAMS) {
          params.add(value);
        }
      }
      results = PostgresValues.formats(in);
    } catch (Malformed e) {
      if (whole) {
        throw e;
      }
      params.add(SqlValue.bare("..."));
    }
    long cost = statement.cost() + SqlValue.cost(params) + results.length + 2L * name.length();
    portals.put(name, new Portal(statement, params, results), cost);
  }

  private void describe(ByteReader in) throws Malformed {
    boolean named = in.u8() == 'S';
    String name = PostgresConnection.name(in);
    Prepared statement = named ? connection.statement(name) : portal(name).statement;
    if (statement != held) {
      release();
    }
    held = statement;
    describes++;
  }

  private Portal portal(String name) {
    Portal known = portals.get(name);
    return known != null
        ? known
        : new Portal(new Prepared("", null), List.of(), PostgresValues.ALL_TEXT);
  }

  private void execute(String name) {
    Portal portal = portal(name);
    Prepared statement = portal.statement;
    parsed &= statement != held;
    release();
    PostgresRequest request =
        new PostgresRequest(
            channel.time(), Step.EXECUTE, SqlMessages.verb(statement), statement, portal.formats);
    channel.emit(
        SqlMessages.execution(Postgres.NAME, statement, portal.params)
            .asks(connection.ask(request)));
  }

  private void release() {
    Prepared statement = held;
    Sql sql = statement == null ? null : statement.sql;
    if (statement != null && sql != null && parsed) {
      channel.emit(
          SqlMessages.statement(Postgres.NAME, "prepare", "PREPARE ", sql, List.of())
              .with(SqlFields.STATEMENT, statement.name)
              .payload(Payload.of(sql.text()))
              .asks(askAbout(statement, Step.PREPARE, "PREPARE")));
    }
    for (int i = 0; statement != null && i < describes; i++) {
      askAbout(statement, Step.DESCRIBE, "");
    }
    held = null;
    parsed = false;
    describes = 0;
  }

  private PostgresRequest askAbout(Prepared statement, Step step, String verb) {
    return connection.ask(
        new PostgresRequest(channel.time(), step, verb, statement, PostgresValues.ALL_TEXT));
  }

  private void copy(Payload frame) {
    if (connection.replicating) {
      channel.emit(message("copy", "replication data").payload(frame));
    } else {
      copied.add(frame);
    }
  }

  private void endCopy(String words, @Nullable Cutoff why) {
    Message message = message("copy", words).payload(copied.take()).cut(why);
    PostgresRequest call = connection.current();
    if (call != null && call.isCall()) {
      call.sentAt(channel.time());
      message.asks(call);
    }
    channel.emit(message);
  }

  @Override
  protected void lost(Cutoff why) {
    release();
    // An Execute must not be given the parameters of a Bind before the one that was lost.
    portals.clear();
    if (copied.count() > 0) {
      endCopy("copy data", why);
    }
  }
}
