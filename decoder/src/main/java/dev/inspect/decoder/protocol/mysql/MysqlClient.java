package dev.inspect.decoder.protocol.mysql;

import dev.inspect.decoder.message.parse.ByteReader;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.Cutoff;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Parser;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Secrets;
import dev.inspect.decoder.protocol.mysql.MysqlRequest.Reply;
import dev.inspect.decoder.protocol.sql.Prepared;
import dev.inspect.decoder.protocol.sql.Rows;
import dev.inspect.decoder.protocol.sql.Sql;
import dev.inspect.decoder.protocol.sql.SqlFields;
import dev.inspect.decoder.protocol.sql.SqlMessages;
import dev.inspect.decoder.protocol.sql.SqlValue;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads what a client sends. */
final class MysqlClient extends MysqlPackets {
  private final MysqlParams params;
  private final Rows file;

  /** Whether the login or a command has been seen, so that no packet can be the login. */
  private boolean begun;

  private boolean loggingIn;

  MysqlClient(Channel channel, MysqlConnection connection, boolean inflated) {
    super(channel, connection, inflated);
    params = new MysqlParams(channel.account(), connection);
    file = new Rows(channel.account());
    begun = inflated;
  }

  @Override
  Parser inner(Channel child) {
    return new MysqlClient(child, connection, true);
  }

  @Override
  public Match resumesAt(byte[] data, int at, int end, After after) {
    if (after != After.SEGMENT) {
      return Match.NO;
    }
    Match command = MysqlSignature.command(data, at, end);
    return begun ? command : command.or(MysqlSignature.login(data, at, end));
  }

  @Override
  protected void frame(Payload packet, @Nullable Cutoff why) throws Malformed {
    ByteReader in = new ByteReader(Mysql.NAME, packet);
    boolean first = !begun;
    begun = true;
    if (connection.uploading != null) {
      upload(packet);
    } else if (sequence == 0) {
      loggingIn = false;
      command(in, packet, why);
    } else if (first && MysqlLogin.asksForTls(packet)) {
      channel.emit(message("ssl_request", "start TLS"));
      connection.upgrade(channel);
    } else if (first) {
      loggingIn = true;
      MysqlRequest request = ask(Reply.LOGIN, "login");
      channel.emit(MysqlLogin.login(in, connection).asks(request));
    } else if (loggingIn) {
      channel.emit(
          message("password", "password " + Secrets.MASK).asks(ask(Reply.LOGIN, "password")));
    } else {
      throw new Malformed(Mysql.NAME, "a packet from the client is out of sequence");
    }
  }

  private MysqlRequest ask(Reply reply, String verb) {
    return ask(reply, verb, null, null);
  }

  private MysqlRequest ask(
      Reply reply, String verb, @Nullable Sql sql, @Nullable Prepared statement) {
    return connection.ask(new MysqlRequest(channel.time(), reply, verb, sql, statement));
  }

  private void command(ByteReader in, Payload packet, @Nullable Cutoff why) throws Malformed {
    int code = in.u8();
    String name = MysqlCommands.name(code);
    Message message =
        switch ((byte) code) {
          case MysqlCommands.QUERY -> query(in, packet);
          case MysqlCommands.PREPARE -> prepare(in, packet);
          case MysqlCommands.EXECUTE, MysqlCommands.BULK_EXECUTE ->
              execute(in, code == MysqlCommands.EXECUTE);
          case MysqlCommands.FETCH -> {
            Prepared statement = statement(in);
            yield message("command", "fetch from statement " + statement.name)
                .with(SqlFields.STATEMENT, statement.name)
                .asks(ask(Reply.ROWS, "FETCH", statement.sql, statement));
          }
          case MysqlCommands.LONG_DATA -> {
            String id = statement(in).name;
            int index = (int) in.little(2);
            params.sentAhead(id, index);
            yield message("command", "data for parameter " + (index + 1) + " of statement " + id)
                .with(SqlFields.STATEMENT, id);
          }
          case MysqlCommands.CLOSE -> {
            String id = statement(in).name;
            connection.statements.remove(id);
            yield message("command", "close statement " + id).with(SqlFields.STATEMENT, id);
          }
          case MysqlCommands.QUIT -> message("command", "quit");
          case MysqlCommands.INIT_DB -> {
            String database = in.rest();
            yield message("command", "use " + database)
                .with(SqlFields.DATABASE, database)
                .asks(ask(Reply.TEXT, name));
          }
          case MysqlCommands.FIELD_LIST ->
              message("command", "list the columns of " + in.terminated())
                  .asks(ask(Reply.COLUMNS, name));
          case MysqlCommands.CHANGE_USER -> {
            loggingIn = true;
            connection.statements.clear();
            MysqlRequest request = ask(Reply.LOGIN, name);
            yield MysqlLogin.changeUser(in).asks(request);
          }
          case MysqlCommands.RESET_CONNECTION -> {
            connection.statements.clear();
            yield message("command", name).asks(ask(Reply.TEXT, name));
          }
          case MysqlCommands.STATISTICS -> message("command", name).asks(ask(Reply.STRING, name));
          case MysqlCommands.BINLOG_DUMP, MysqlCommands.BINLOG_DUMP_GTID ->
              message("command", name).asks(ask(Reply.EVENTS, name));
          // A semi-synchronous replica acknowledges events, and is not answered.
          default ->
              code == 0xef
                  ? message("command", "acknowledge events")
                  : message("command", name).asks(ask(Reply.TEXT, name));
        };
    channel.emit(message.with(MysqlFields.COMMAND, name).cut(why));
  }

  private Prepared statement(ByteReader in) throws Malformed {
    return connection.statement(String.valueOf(in.little(4)));
  }

  private static Payload text(ByteReader in, Payload packet) {
    long length = packet.length() - (in.position() - packet.at());
    return new Payload(packet.data(), in.position(), in.remaining(), length, packet.missing());
  }

  private Message query(ByteReader in, Payload packet) throws Malformed {
    List<String> attributes = params.attributes(in);
    Payload text = text(in, packet);
    Sql sql = Sql.of(in.rest(), Sql.Dialect.MYSQL);
    Message message = SqlMessages.statement(Mysql.NAME, "query", "", sql, List.of());
    return message.details(() -> attributes).payload(text).asks(ask(Reply.TEXT, "", sql, null));
  }

  private Message prepare(ByteReader in, Payload packet) {
    Payload text = text(in, packet);
    Sql sql = Sql.of(in.rest() + (text.whole() ? "" : "..."), Sql.Dialect.MYSQL);
    Prepared statement = new Prepared(MysqlConnection.LATEST, sql);
    statement.types = MysqlParams.untyped(sql.placeholders());
    statement.keepIn(connection.statements);
    return SqlMessages.statement(Mysql.NAME, "prepare", "PREPARE ", sql, List.of())
        .payload(text)
        .asks(ask(Reply.PREPARED, "PREPARE", sql, statement));
  }

  private Message execute(ByteReader in, boolean single) throws Malformed {
    Prepared statement = statement(in);
    List<SqlValue> values =
        single ? params.execution(in, statement) : params.firstOfBulk(in, statement);
    return SqlMessages.execution(Mysql.NAME, statement, values)
        .asks(ask(Reply.BINARY, SqlMessages.verb(statement), statement.sql, statement));
  }

  /** Takes part of the file of a LOAD DATA LOCAL, which an empty packet ends. */
  private void upload(Payload packet) {
    if (packet.length() > 0) {
      file.add(packet);
    } else {
      endUpload(null);
    }
  }

  private void endUpload(@Nullable Cutoff why) {
    MysqlRequest query = connection.uploading;
    if (query != null) {
      query.sentAt(channel.time());
      channel.emit(message("file", "file").payload(file.take()).cut(why).asks(query));
    }
    connection.uploading = null;
  }

  @Override
  protected void lost(Cutoff why) {
    super.lost(why);
    endUpload(why);
  }
}
