package dev.inspect.decoder.protocol.postgres;

import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Origin;
import dev.inspect.decoder.message.parse.Session;
import dev.inspect.decoder.message.parse.StreamProtocol;
import dev.inspect.decoder.record.Schema;
import java.util.List;

/**
 * PostgreSQL. Every message but the client's first has a type.
 *
 * <pre>
 * | length 4 | version or request code 4 | name, value, ...
 * | type 1 | length 4, which counts itself | ...
 * </pre>
 */
public final class Postgres implements StreamProtocol {
  static final String NAME = "postgres";
  static final int PORT = 5432;

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public List<String> aliases() {
    return List.of("postgresql", "pgsql");
  }

  @Override
  public Schema fields() {
    return PostgresFields.SCHEMA;
  }

  @Override
  public List<String> exampleStream() {
    return List.of(
        "\0\0\0\20\0\3\0\0user\0a\0\0",
        "R\0\0\0\10\0\0\0\0Z\0\0\0\5I",
        "P\0\0\0\21\0SELECT $1\0\0\0B\0\0\0\21\0\0\0\0\0\1\0\0\0\0017\0\0"
            + "D\0\0\0\6P\0E\0\0\0\11\0\0\0\0\0S\0\0\0\4",
        "1\0\0\0\0042\0\0\0\4T\0\0\0\32\0\1n\0\0\0\0\0\0\0\0\0\0\27\0\4\0\0\0\0\0\0"
            + "D\0\0\0\13\0\1\0\0\0\0017C\0\0\0\15SELECT 1\0Z\0\0\0\5I",
        "Q\0\0\0\6x\0",
        "E\0\0\0\27SERROR\0C42601\0Mno\0\0Z\0\0\0\5I");
  }

  @Override
  public Match recognize(Origin from, byte[] data, int at, int end) {
    if (data[at] == 0) {
      return PostgresSignature.opening(data, at, end);
    }
    boolean usual = from.sourcePort() == PORT || from.destinationPort() == PORT;
    return Match.of((usual || !from.startSeen()) && PostgresSignature.isSure(data, at, end));
  }

  @Override
  public Session open(Account account) {
    return new PostgresConnection(account);
  }
}
