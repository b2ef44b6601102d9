package dev.inspect.decoder.protocol.sql;

import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.MessageFields;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Role;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.message.parse.Secrets;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** Puts statements and their errors into words. */
public final class SqlMessages {
  private static final int MAX_STATEMENT = 300;
  private static final int MAX_PARAM = 40;

  private SqlMessages() {}

  /** Returns the start of some text, with one space for each run of white space. */
  static String oneLine(String text, int length) {
    StringBuilder line = new StringBuilder();
    for (int i = 0; i < text.length() && line.length() <= length + 1; i++) {
      char c = text.charAt(i);
      if (!Scan.isSpace(c)) {
        line.append(i > 0 && !line.isEmpty() && Scan.isSpace(text.charAt(i - 1)) ? " " : "");
        line.append(c);
      }
    }
    return Scan.shorten(line.toString(), length);
  }

  /** Makes the message of a statement, whose summary starts with {@code lead}. */
  public static Message statement(
      String protocol, String kind, String lead, Sql sql, List<SqlValue> params) {
    String plain = lead + oneLine(sql.text(), MAX_STATEMENT) + list(params, false);
    Message message;
    if (sql.secret()) {
      String masked = sql.masked();
      message =
          new Message(protocol, kind, lead + oneLine(masked, MAX_STATEMENT) + list(params, true))
              .secret(plain, () -> masked);
    } else {
      message = new Message(protocol, kind, plain).details(() -> lines(params));
    }
    return withParams(message.with(SqlFields.SQL, sql.text()), params)
        .shown(Message.Shown.ON_REQUEST);
  }

  /** Makes the message of a prepared statement's execution. */
  public static Message execution(String protocol, Prepared statement, List<SqlValue> params) {
    Sql sql = statement.sql;
    Message message =
        sql != null
            ? statement(protocol, "execute", "", sql, params).payload(Payload.of(sql.text()))
            : withParams(
                    new Message(protocol, "execute", verb(statement) + list(params, false)), params)
                .details(() -> lines(params))
                .note("its statement was not seen");
    return message.with(SqlFields.STATEMENT, statement.name);
  }

  /** What stands for a statement whose text is not known. */
  public static String verb(Prepared statement) {
    return statement.sql != null ? "" : ("EXECUTE " + statement.name).strip();
  }

  private static Message withParams(Message message, List<SqlValue> params) {
    return params.isEmpty()
        ? message
        : message.with(out -> out.texts(SqlFields.PARAMS, SqlValue.texts(params)));
  }

  private static String list(List<SqlValue> params, boolean masked) {
    StringJoiner list = new StringJoiner(", ", "  with ", "").setEmptyValue("");
    for (SqlValue param : params) {
      list.add(masked ? Secrets.MASK : Scan.shorten(param.literal(), MAX_PARAM));
    }
    return list.toString();
  }

  private static List<String> lines(List<SqlValue> params) {
    List<String> lines = new ArrayList<>();
    for (SqlValue param : params) {
      lines.add("parameter " + (lines.size() + 1) + ": " + param.literal());
    }
    return lines;
  }

  /** Makes an error's message. Its text may quote the statement, and so a password. */
  public static Message error(
      String protocol, String lead, String text, @Nullable SqlRequest call) {
    int quote = 0;
    while (quote < text.length() && text.charAt(quote) != '\'' && text.charAt(quote) != '"') {
      quote++;
    }
    Message message =
        isSecret(call) && quote < text.length()
            ? new Message(protocol, "error", lead + text.substring(0, quote) + Secrets.MASK)
                .secret(lead + text)
            : new Message(protocol, "error", lead + text);
    return message.with(MessageFields.ERROR, text).failed(true);
  }

  public static boolean isSecret(@Nullable SqlRequest call) {
    Sql sql = call == null ? null : call.sql();
    return sql != null && sql.secret();
  }

  /** Makes a message part of the reply to a request, which is null if it was not seen. */
  public static Message reply(Message message, @Nullable SqlRequest call, Role role) {
    return message.about(call == null ? "" : call.label()).answers(call, role);
  }

  public static String rows(long count) {
    return count + (count == 1 ? " row" : " rows");
  }
}
