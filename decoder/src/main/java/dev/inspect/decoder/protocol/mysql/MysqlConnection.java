package dev.inspect.decoder.protocol.mysql;

import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.ChargedCache;
import dev.inspect.decoder.message.parse.ClientServerSession;
import dev.inspect.decoder.message.parse.Parser;
import dev.inspect.decoder.message.parse.Requests;
import dev.inspect.decoder.message.parse.Session;
import dev.inspect.decoder.protocol.sql.Prepared;
import org.jspecify.annotations.Nullable;

/** What the two directions share. */
final class MysqlConnection extends ClientServerSession {
  // Capability flags.
  static final int CONNECT_WITH_DB = 1 << 3;
  static final int COMPRESS = 1 << 5;
  static final int PROTOCOL_41 = 1 << 9;
  static final int SSL = 1 << 11;
  static final int SECURE_CONNECTION = 1 << 15;
  static final int PLUGIN_AUTH = 1 << 19;
  static final int LONG_AUTH_DATA = 1 << 21;
  static final int ZSTD = 1 << 26;

  /** How MariaDB's clients name the statement whose number they have yet to be told. */
  static final String LATEST = "4294967295";

  final ChargedCache<String, Prepared> statements;
  final Requests<MysqlRequest> waiting;

  /** Those of the server, and then of both; all, as long as they are not known. */
  int capabilities = -1;

  /** What the login asked for, and whether it has begun. */
  String compression = "";

  private boolean compressed;

  /** Whether queries carry attributes, and so executions do. */
  boolean attributes;

  /** The query for which the client is sending a file. */
  @Nullable MysqlRequest uploading;

  MysqlConnection(Account account) {
    super(Mysql.PORT);
    statements = new ChargedCache<>(account);
    waiting = new Requests<>(account);
  }

  @Override
  protected Parser client(Channel channel) {
    return new MysqlClient(channel, this, false);
  }

  @Override
  protected Parser server(Channel channel) {
    return new MysqlServer(channel, this, false);
  }

  MysqlRequest ask(MysqlRequest request) {
    waiting.add(request);
    return request;
  }

  void loggedIn() {
    compressed = !compression.isEmpty();
  }

  /** Hands a direction over if its packets are compressed from now on, and says whether it did. */
  boolean inflate(Channel channel, Session inner) {
    if (compressed) {
      channel.handOver(outer -> new MysqlInflater(outer, compression, inner));
    }
    return compressed;
  }

  Prepared statement(String id) {
    Prepared known = statements.get(id);
    return known == null ? new Prepared(id, null) : known;
  }

  /** Charges a statement anew, after more was learnt of it. */
  void changed(Prepared statement) {
    Prepared kept = statements.get(statement.name);
    if (kept == statement || (kept == null && statement.sql == null)) {
      statement.keepIn(statements);
    }
  }
}
