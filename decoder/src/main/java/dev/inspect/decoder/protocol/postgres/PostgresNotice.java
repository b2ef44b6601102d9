package dev.inspect.decoder.protocol.postgres;

import dev.inspect.decoder.message.parse.ByteReader;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.protocol.sql.SqlFields;
import dev.inspect.decoder.protocol.sql.SqlMessages;
import dev.inspect.decoder.protocol.sql.SqlRequest;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An ErrorResponse or a NoticeResponse: strings, each after a letter that says what it is. */
final class PostgresNotice {
  private static final Map<Integer, String> DETAILS =
      Map.of(
          (int) 'D',
          "detail",
          (int) 'H',
          "hint",
          (int) 'P',
          "position",
          (int) 'W',
          "where",
          (int) 't',
          "table",
          (int) 'c',
          "column",
          (int) 'n',
          "constraint");

  private final Map<Integer, String> parts = new LinkedHashMap<>();

  PostgresNotice(ByteReader in) throws Malformed {
    while (in.peek() > 0) {
      parts.put(in.u8(), in.terminated());
    }
  }

  private String part(char letter) {
    return parts.getOrDefault((int) letter, "");
  }

  /** The severity in English, which servers before 9.6 do not give. */
  private String level() {
    return part('V').isEmpty() ? part('S') : part('V');
  }

  Message notice() {
    return describe(new Message(Postgres.NAME, "notice", level() + ": " + part('M')), true);
  }

  Message error(@Nullable SqlRequest call) {
    String lead = level() + " " + part('C') + ": ";
    return describe(
        SqlMessages.error(Postgres.NAME, lead, part('M'), call), !SqlMessages.isSecret(call));
  }

  private Message describe(Message message, boolean detailed) {
    message.with(PostgresFields.LEVEL, level()).with(SqlFields.SQLSTATE, part('C'));
    return detailed ? message.details(this::details) : message;
  }

  private List<String> details() {
    return parts.entrySet().stream()
        .filter(part -> DETAILS.containsKey(part.getKey()))
        .map(part -> DETAILS.get(part.getKey()) + ": " + part.getValue())
        .toList();
  }
}
