package dev.inspect.decoder.protocol.mysql;

import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Origin;
import dev.inspect.decoder.message.parse.Session;
import dev.inspect.decoder.message.parse.StreamProtocol;
import dev.inspect.decoder.record.Schema;
import java.util.List;

/**
 * MySQL and MariaDB. A command starts at sequence number 0, and its reply counts on from there.
 * Numbers are little-endian.
 *
 * <pre>
 * | length 3 | sequence 1 | ...         a packet of the greatest length goes on in the next
 * </pre>
 */
public final class Mysql implements StreamProtocol {
  static final String NAME = "mysql";
  static final int PORT = 3306;

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public List<String> aliases() {
    return List.of("mariadb");
  }

  @Override
  public Schema fields() {
    return MysqlFields.SCHEMA;
  }

  @Override
  public List<String> exampleStream() {
    String column = "\3def\0\0\0\1n\0\14\77\0\0\0\0\0\3\0\0\0\0\0";
    return List.of(
        "",
        "\26\0\0\0\n8.0.1\0\1\0\0\0saltsalt\0\0\202",
        "\43\0\0\1\0\202\0\1\0\0\0\1\41" + "\0".repeat(23) + "a\0\0",
        "\7\0\0\2\0\0\0\2\0\0\0",
        "\11\0\0\0\26SELECT ?",
        "\14\0\0\1\0\1\0\0\0\1\0\1\0\0\0\0\27\0\0\2" + column + "\27\0\0\3" + column,
        "\22\0\0\0\27\1\0\0\0\0\1\0\0\0\0\1\3\0\7\0\0\0",
        "\1\0\0\1\1\27\0\0\2" + column + "\6\0\0\3\0\0\7\0\0\0\7\0\0\4\376\0\0\2\0\0\0",
        "\2\0\0\0\3x",
        "\13\0\0\1\377\50\4#42000no");
  }

  @Override
  public Match recognize(Origin from, byte[] data, int at, int end) {
    Match opening = MysqlSignature.greeting(data, at, end).or(MysqlSignature.login(data, at, end));
    boolean usual = from.sourcePort() == PORT || from.destinationPort() == PORT;
    if (from.startSeen() && !usual) {
      return opening;
    }
    return MysqlSignature.isSure(data, at, end, usual) ? Match.YES : opening;
  }

  @Override
  public Session open(Account account) {
    return new MysqlConnection(account);
  }
}
