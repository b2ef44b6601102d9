package dev.inspect.decoder.protocol.mysql;

import dev.inspect.decoder.message.parse.ByteReader;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.message.parse.Secrets;
import dev.inspect.decoder.protocol.sql.SqlFields;
import org.jspecify.annotations.Nullable;

/** Reads the packets of a login. None of them is given as a payload, as most hold a secret. */
final class MysqlLogin {
  private static final int OLD_HEAD = 5;

  private MysqlLogin() {}

  static Message greeting(ByteReader in, MysqlConnection connection) throws Malformed {
    in.skip(1);
    String version = in.terminated();
    // MariaDB puts this before its own, for replicas that would take 10 for less than 5.
    version = version.startsWith("5.5.5-") ? version.substring("5.5.5-".length()) : version;
    long id = in.little(4);
    in.skip(9);
    connection.capabilities = (int) in.little(2);
    String mechanism = "";
    if (in.remaining() >= 16) {
      in.skip(3);
      connection.capabilities |= (int) in.little(2) << 16;
      int salt = Math.max(13, in.u8() - 8);
      in.skip(Math.min(in.remaining(), 10 + salt));
      mechanism = in.terminated();
    }
    return MysqlPackets.message("greeting", "server " + version + ", connection " + id)
        .with(SqlFields.VERSION, version)
        .with(SqlFields.MECHANISM, mechanism);
  }

  /** Whether the client's first packet asks for TLS, and so ends before the user. */
  static boolean asksForTls(Payload packet) {
    return (packet.kept() == MysqlSignature.LOGIN_HEAD || packet.kept() == OLD_HEAD)
        && (Scan.little(packet.data(), packet.at(), 2) & MysqlConnection.SSL) != 0;
  }

  static Message login(ByteReader in, MysqlConnection connection) throws Malformed {
    int flags = (int) in.little(2);
    boolean modern = (flags & MysqlConnection.PROTOCOL_41) != 0;
    flags |= modern ? (int) in.little(2) << 16 : 0;
    in.skip(modern ? MysqlSignature.LOGIN_HEAD - 4 : OLD_HEAD - 2);
    // A client may name what its server lacks.
    flags &= connection.capabilities;
    connection.compression =
        (flags & MysqlConnection.COMPRESS) != 0
            ? "zlib"
            : (flags & MysqlConnection.ZSTD) != 0 ? "zstd" : "";
    String user = in.terminated();
    if ((flags & MysqlConnection.LONG_AUTH_DATA) != 0) {
      MysqlValues.counted(in);
    } else if (modern && (flags & MysqlConnection.SECURE_CONNECTION) != 0) {
      in.skip(in.u8());
    } else {
      in.terminated();
    }
    String database = (flags & MysqlConnection.CONNECT_WITH_DB) != 0 ? in.terminated() : "";
    return named("log in as ", user, database)
        .with(
            SqlFields.MECHANISM, (flags & MysqlConnection.PLUGIN_AUTH) != 0 ? in.terminated() : "")
        .with(MysqlFields.COMPRESSION, connection.compression);
  }

  static Message changeUser(ByteReader in) throws Malformed {
    String user = in.terminated();
    in.skip(in.u8());
    return named("change user to ", user, in.terminated());
  }

  private static Message named(String lead, String user, String database) {
    return MysqlPackets.message(
            "login", lead + user + (database.isEmpty() ? "" : " on " + database))
        .with(SqlFields.USER, user)
        .with(SqlFields.DATABASE, database);
  }

  /** Reads what a server sends in place of OK, or returns null if it asks nothing of the client. */
  static @Nullable Message challenge(ByteReader in) throws Malformed {
    int type = in.u8();
    // caching_sha2_password says that it knows the password, or wants it whole.
    if (type == 1 && in.remaining() == 1 && in.peek() == 3) {
      return null;
    } else if (type == 1 && in.remaining() == 1 && in.peek() == 4) {
      return MysqlPackets.message("auth", "authenticate in full");
    } else if (type != 0xfe && type != 2) {
      return MysqlPackets.message("auth", "challenge " + Secrets.MASK);
    }
    String mechanism = in.hasRemaining() ? in.terminated() : "mysql_old_password";
    return MysqlPackets.message("auth", "authenticate by " + mechanism)
        .with(SqlFields.MECHANISM, mechanism);
  }
}
