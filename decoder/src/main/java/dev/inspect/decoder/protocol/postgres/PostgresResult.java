package dev.inspect.decoder.protocol.postgres;

import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.Cutoff;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Role;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.protocol.sql.Column;
import dev.inspect.decoder.protocol.sql.Rows;
import dev.inspect.decoder.protocol.sql.SqlFields;
import dev.inspect.decoder.protocol.sql.SqlMessages;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The result that a server is sending, until it is given as a message. */
final class PostgresResult {
  private final Channel channel;
  private final Rows rows;
  private List<Column> columns = List.of();
  private byte[] formats = PostgresValues.ALL_TEXT;
  private boolean started;
  private boolean copies;
  private long charged;

  /** The tag of a result that has ended, and has yet to be given. */
  private @Nullable String tag;

  private @Nullable PostgresRequest holder;

  PostgresResult(Channel channel) {
    this.channel = channel;
    rows = new Rows(channel.account());
  }

  void start(List<Column> described) {
    columns = described;
    started = true;
    recharge();
  }

  private void recharge() {
    long cost = Column.cost(columns) + (holder == null ? 0 : holder.cost());
    channel.account().charge(cost - charged);
    charged = cost;
  }

  void row(Payload row, @Nullable PostgresRequest call) {
    adopt(call);
    started = true;
    rows.add(row);
  }

  /** An execution's columns were described beforehand, if at all. */
  private void adopt(@Nullable PostgresRequest call) {
    if (!started && call != null && call.statement != null) {
      formats = call.formats;
      start(call.statement.columns);
    }
  }

  /** Takes a line of a COPY. */
  void line(Payload line) {
    started = true;
    copies = true;
    rows.add(line);
  }

  void hold(String ending, @Nullable PostgresRequest call) {
    adopt(call);
    tag = ending;
    holder = call;
    recharge();
  }

  /** The request of the result that is held. */
  @Nullable PostgresRequest holder() {
    return holder;
  }

  /** Gives the result that is held, if there is one. */
  void release(Role role) {
    if (tag == null) {
      return;
    }
    long stated = Scan.number(tag.substring(tag.lastIndexOf(' ') + 1), 10);
    long count = stated >= 0 ? stated : rows.count();
    boolean counted = stated >= 0 || count > 0 || !columns.isEmpty();
    String verb = stated >= 0 && tag.contains(" ") ? tag.substring(0, tag.indexOf(' ')) : tag;
    String words =
        !counted
            ? tag
            : tag.isEmpty()
                ? SqlMessages.rows(count) + ", and more to fetch"
                : (verb.equals("SELECT") ? "" : verb + " ") + SqlMessages.rows(count);
    Message message = new Message(Postgres.NAME, "result", words).with(PostgresFields.TAG, tag);
    emit(counted ? message.with(SqlFields.ROWS, count) : message, holder, role);
  }

  /** Gives the rows of a result that has no end, if there are any. */
  void breakOff(@Nullable PostgresRequest call, Role role, @Nullable Cutoff why) {
    if (rows.count() > 0 || (started && why != null)) {
      Message message =
          new Message(Postgres.NAME, "result", SqlMessages.rows(rows.count()) + " so far");
      emit(message.with(SqlFields.ROWS, rows.count()).cut(why), call, role);
    }
    reset();
  }

  private void emit(Message message, @Nullable PostgresRequest call, Role role) {
    List<Column> described = columns;
    byte[] asked = formats;
    if (copies) {
      message.payload(rows.take());
    } else if (rows.count() > 0 || !described.isEmpty()) {
      rows.giveTo(message, described, in -> PostgresValues.row(in, described, asked));
    }
    channel.emit(SqlMessages.reply(message, call, role));
    reset();
  }

  private void reset() {
    columns = List.of();
    formats = PostgresValues.ALL_TEXT;
    started = false;
    copies = false;
    tag = null;
    holder = null;
    recharge();
  }
}
