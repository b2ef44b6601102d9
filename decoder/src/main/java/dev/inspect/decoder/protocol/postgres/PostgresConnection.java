package dev.inspect.decoder.protocol.postgres;

import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.ByteReader;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.ChargedCache;
import dev.inspect.decoder.message.parse.ClientServerSession;
import dev.inspect.decoder.message.parse.Parser;
import dev.inspect.decoder.message.parse.Requests;
import dev.inspect.decoder.protocol.postgres.PostgresRequest.Step;
import dev.inspect.decoder.protocol.sql.Prepared;
import org.jspecify.annotations.Nullable;

/** What the two directions share: the statements, and the requests that await their turn. */
final class PostgresConnection extends ClientServerSession {
  /** The server looks no further into a name. */
  private static final int MAX_NAME = 63;

  final ChargedCache<String, Prepared> statements;
  private final Requests<PostgresRequest> waiting;
  private @Nullable PostgresRequest latest;

  /** Whether replies were lost, so that what waits may have been answered. */
  boolean unsure;

  /** Whether data flows both ways, with no end, as it does to a standby. */
  boolean replicating;

  PostgresConnection(Account account) {
    super(Postgres.PORT);
    statements = new ChargedCache<>(account);
    waiting = new Requests<>(account);
  }

  @Override
  protected Parser client(Channel channel) {
    return new PostgresClient(channel, this);
  }

  @Override
  protected Parser server(Channel channel) {
    return new PostgresServer(channel, this);
  }

  static String name(ByteReader in) {
    String name = in.terminated();
    return name.length() > MAX_NAME ? name.substring(0, MAX_NAME) : name;
  }

  Prepared statement(String name) {
    Prepared known = statements.get(name);
    return known == null ? new Prepared(name, null) : known;
  }

  /** Charges a statement anew, after more was learnt of it. */
  void changed(Prepared statement) {
    if (statements.get(statement.name) == statement) {
      statement.keepIn(statements);
    }
  }

  PostgresRequest ask(PostgresRequest request) {
    // Most clients wait for each turn to end, so a new one shows that the last is over.
    while (unsure && current() != null) {
      Requests.forget(finish());
    }
    unsure = false;
    waiting.add(request);
    latest = request;
    return request;
  }

  /** The request that is being answered. */
  @Nullable PostgresRequest current() {
    PostgresRequest first = waiting.peek();
    while (latest != null && (first == null || first.ignored)) {
      finish();
      first = waiting.peek();
    }
    return first;
  }

  boolean isAt(Step step) {
    PostgresRequest current = current();
    return current != null && current.step == step;
  }

  /** Passes on to the next request, and returns the one that is done with. */
  @Nullable PostgresRequest finish() {
    PostgresRequest done = waiting.next();
    latest = done == latest ? null : latest;
    return done;
  }

  void startCopyIn() {
    if (latest != null && latest.step == Step.SYNC) {
      latest.ignored = true;
    }
  }
}
