package dev.inspect.decoder.protocol.mysql;

import dev.inspect.decoder.message.parse.ByteReader;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.Cutoff;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Parser;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Requests;
import dev.inspect.decoder.message.parse.Role;
import dev.inspect.decoder.protocol.mysql.MysqlRequest.Reply;
import dev.inspect.decoder.protocol.sql.Column;
import dev.inspect.decoder.protocol.sql.Prepared;
import dev.inspect.decoder.protocol.sql.Rows;
import dev.inspect.decoder.protocol.sql.SqlFields;
import dev.inspect.decoder.protocol.sql.SqlMessages;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads what a server sends, whose meaning hangs on the request, and pairs it. */
final class MysqlServer extends MysqlPackets {
  private static final int ERROR = 0xff;
  private static final int LOCAL_FILE = 0xfb;

  /** MariaDB reports progress as an error with this code. */
  private static final int PROGRESS = 0xffff;

  private enum State {
    START,
    COLUMNS,
    /** Where an EOF may come before the rows. */
    AFTER_COLUMNS,
    ROWS,
    /** The parameters and the columns of a prepared statement. */
    DEFINITIONS,
    COLUMN_LIST,
    EVENTS,
    /** The rest of a reply whose start is not understood. */
    UNKNOWN
  }

  private final Rows rows;
  private State state = State.START;
  private List<Column> columns = List.of();
  private long charged;

  /** How many definitions are due, and how many of the last of them are columns. */
  private long due;

  private long columnCount;
  private String preparedId = "";

  /** Whether an EOF may follow the reply that has been given. */
  private boolean trailingEof;

  private boolean lostReplies;

  MysqlServer(Channel channel, MysqlConnection connection, boolean inflated) {
    super(channel, connection, inflated);
    rows = new Rows(channel.account());
    lostReplies = !channel.startSeen();
  }

  @Override
  Parser inner(Channel child) {
    return new MysqlServer(child, connection, true);
  }

  @Override
  public Match resumesAt(byte[] data, int at, int end, After after) {
    if (after != After.SEGMENT) {
      return Match.NO;
    }
    MysqlRequest request = connection.waiting.peek();
    if (request != null && request.reply == Reply.LOGIN && end - at > MysqlSignature.HEADER) {
      return Match.of(MysqlSignature.length(data, at) <= end - at - MysqlSignature.HEADER);
    }
    return MysqlSignature.reply(data, at, end).or(MysqlSignature.greeting(data, at, end));
  }

  @Override
  protected void frame(Payload packet, @Nullable Cutoff why) throws Malformed {
    if (lostReplies) {
      connection.waiting.realign();
      lostReplies = false;
    }
    ByteReader in = new ByteReader(Mysql.NAME, packet);
    boolean spare = (trailingEof || state == State.DEFINITIONS) && MysqlStatus.isEof(packet);
    trailingEof = false;
    if (in.peek() == ERROR) {
      error(in);
    } else if (!spare) {
      switch (state) {
        case START -> start(in, packet);
        case COLUMNS, DEFINITIONS -> definition(in);
        case AFTER_COLUMNS, ROWS -> row(packet);
        case COLUMN_LIST -> listed(in, packet);
        case EVENTS -> event(packet);
        case UNKNOWN -> {
          if (sequence == 1) {
            start(in, packet);
          }
        }
      }
    }
  }

  private void start(ByteReader in, Payload packet) throws Malformed {
    MysqlRequest request = connection.waiting.peek();
    Reply reply = request == null ? Reply.TEXT : request.reply;
    int first = in.peek();
    state = State.START;
    if (sequence == 0 && first == '\n' && packet.length() > 4) {
      channel.emit(MysqlLogin.greeting(in, connection));
    } else if (reply == Reply.LOGIN && first != 0) {
      Message challenge = MysqlLogin.challenge(in);
      if (challenge != null) {
        answer(challenge, Role.REPLY);
      }
    } else if (reply == Reply.STRING) {
      answer(message("ok", in.rest()), Role.REPLY);
    } else if (reply == Reply.EVENTS) {
      answer(message("ok", "replicating").openEnded(true), Role.REPLY);
      state = State.EVENTS;
      event(packet);
    } else if (reply == Reply.COLUMNS) {
      state = State.COLUMN_LIST;
      listed(in, packet);
    } else if (reply == Reply.ROWS) {
      recall();
      state = State.ROWS;
      row(packet);
    } else if (reply == Reply.PREPARED) {
      prepared(in);
    } else if (first == 0 || MysqlStatus.endsRows(packet)) {
      ok(MysqlStatus.of(packet), request);
    } else if (first == LOCAL_FILE) {
      in.skip(1);
      connection.uploading = request;
      answer(message("file_request", "send the file " + in.rest()), Role.INTERIM);
    } else {
      startResult(in);
    }
  }

  private void answer(Message message, Role role) {
    MysqlRequest request =
        role == Role.REPLY ? connection.waiting.next() : connection.waiting.peek();
    channel.emit(SqlMessages.reply(message, request, role));
    state = State.START;
    setColumns(List.of());
  }

  private void ok(MysqlStatus status, @Nullable MysqlRequest request) {
    boolean statement = request == null || request.sql() != null || request.statement != null;
    Message message =
        status.message(
            "ok", status.changed() > 0 ? "OK, " + SqlMessages.rows(status.changed()) : "OK");
    answer(statement ? message.with(SqlFields.ROWS, status.changed()) : message, status.role());
    if (request != null && request.reply == Reply.LOGIN) {
      connection.loggedIn();
    }
  }

  private void error(ByteReader in) throws Malformed {
    in.skip(1);
    long code = in.little(2);
    if (code == PROGRESS) {
      return;
    }
    String sqlstate = in.peek() == '#' && in.remaining() > 5 ? in.string(6).substring(1) : "";
    if (rows.count() > 0) {
      answer(result(message("result", SqlMessages.rows(rows.count()) + " so far")), Role.PART);
    }
    MysqlRequest request = connection.waiting.peek();
    String lead = "ERROR " + code + (sqlstate.isEmpty() ? "" : " (" + sqlstate + ")") + ": ";
    Message message = SqlMessages.error(Mysql.NAME, lead, in.rest(), request);
    // A server may refuse a client, or drop an idle one, that has asked nothing.
    answer(
        message.with(MysqlFields.ERROR_CODE, code).with(SqlFields.SQLSTATE, sqlstate),
        request == null ? Role.NONE : Role.REPLY);
  }

  private void startResult(ByteReader in) throws Malformed {
    columnCount = MysqlValues.number(in);
    due = columnCount;
    if (in.remaining() > 1 || columnCount == 0 || columnCount > 0xffff) {
      state = State.UNKNOWN;
      Requests.forget(connection.waiting.next());
      throw new Malformed(Mysql.NAME, "not the start of a reply");
    } else if (in.peek() == 0) {
      // The client is expected to remember the columns.
      recall();
      state = State.AFTER_COLUMNS;
    } else {
      setColumns(new ArrayList<>());
      state = State.COLUMNS;
    }
  }

  private @Nullable Prepared statement() {
    MysqlRequest request = connection.waiting.peek();
    return request == null ? null : request.statement;
  }

  private void recall() {
    Prepared statement = statement();
    setColumns(statement == null ? List.of() : statement.columns);
  }

  private void setColumns(List<Column> described) {
    columns = described;
    charge(Column.cost(columns) - charged);
  }

  private void charge(long bytes) {
    charged += bytes;
    channel.account().charge(bytes);
  }

  private void addColumn(ByteReader in) {
    if (columns.size() < Column.MAX) {
      Column column;
      try {
        column = MysqlValues.column(in);
      } catch (Malformed e) {
        column = new Column("?", 0);
      }
      columns.add(column);
      charge(column.cost());
    }
  }

  private void definition(ByteReader in) {
    if (--due < columnCount) {
      addColumn(in);
    }
    if (due > 0) {
      return;
    }
    Prepared statement = statement();
    if (statement != null) {
      statement.columns = columns;
      connection.changed(statement);
    }
    if (state == State.COLUMNS) {
      state = State.AFTER_COLUMNS;
    } else {
      endPrepared();
      trailingEof = true;
    }
  }

  private void prepared(ByteReader in) throws Malformed {
    state = State.UNKNOWN;
    if (in.remaining() < 9 || in.u8() != 0) {
      Requests.forget(connection.waiting.next());
      throw new Malformed(Mysql.NAME, "not the reply to a prepare");
    }
    preparedId = String.valueOf(in.little(4));
    columnCount = in.little(2);
    int paramCount = (int) in.little(2);
    Prepared statement = statement();
    if (statement != null && statement.types.length != paramCount) {
      statement.types = MysqlParams.untyped(paramCount);
    }
    boolean described = in.remaining() != 4 || in.data()[in.position() + 3] != 0;
    due = described ? columnCount + paramCount : 0;
    setColumns(new ArrayList<>());
    state = State.DEFINITIONS;
    if (due == 0) {
      endPrepared();
    }
  }

  private void endPrepared() {
    Prepared unnumbered = statement();
    if (unnumbered != null) {
      Prepared statement = new Prepared(preparedId, unnumbered.sql);
      statement.types = unnumbered.types;
      statement.columns = columns;
      statement.keepIn(connection.statements);
    }
    answer(
        message("prepared", "prepared as " + preparedId).with(SqlFields.STATEMENT, preparedId),
        Role.REPLY);
  }

  private void row(Payload packet) throws Malformed {
    boolean first = state == State.AFTER_COLUMNS;
    state = State.ROWS;
    if (!MysqlStatus.endsRows(packet)) {
      rows.add(packet);
      return;
    }
    MysqlStatus status = MysqlStatus.of(packet);
    boolean waits = first && status.hasCursor();
    if (!first || waits || !MysqlStatus.isEof(packet)) {
      answer(
          result(
              status.message("result", waits ? "rows to fetch" : SqlMessages.rows(rows.count()))),
          status.role());
    }
  }

  private Message result(Message message) {
    MysqlRequest request = connection.waiting.peek();
    List<Column> described = columns;
    message.with(SqlFields.ROWS, rows.count());
    // With no request there is no telling text from binary.
    if (request == null || described.isEmpty()) {
      return message.payload(rows.take()).shown(Message.Shown.ON_REQUEST);
    }
    return request.reply == Reply.TEXT
        ? rows.giveTo(message, described, in -> MysqlValues.textRow(in, described))
        : rows.giveTo(message, described, in -> MysqlValues.binaryRow(in, described));
  }

  private void listed(ByteReader in, Payload packet) {
    if (MysqlStatus.endsRows(packet)) {
      answer(result(message("result", "columns: " + columns.size())), Role.REPLY);
      return;
    } else if (columns.isEmpty()) {
      setColumns(new ArrayList<>());
    }
    addColumn(in);
  }

  private void event(Payload packet) {
    if (MysqlStatus.endsRows(packet)) {
      state = State.START;
      channel.emit(message("ok", "end of the binary log"));
    } else {
      // An event may be a statement that sets a password, so it has no preview.
      channel.emit(message("event", "binary log event").payload(packet).shown(Message.Shown.NEVER));
    }
  }

  @Override
  protected void lost(Cutoff why) {
    super.lost(why);
    if (state != State.START && state != State.EVENTS && state != State.UNKNOWN) {
      answer(
          result(message("result", SqlMessages.rows(rows.count()) + " so far")).cut(why),
          Role.REPLY);
    }
    state = State.START;
    lostReplies = true;
  }
}
