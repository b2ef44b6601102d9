package dev.inspect.decoder.message;

import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.flow.StreamListener;
import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Protocol;
import dev.inspect.decoder.message.parse.Session;
import dev.inspect.decoder.select.Grep;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One flow in the view of messages. A fault in a parser goes no further than here. */
final class Conversation implements StreamListener {
  final MessageView view;
  final Flow flow;
  final Account account;
  private final StreamListener fallback;
  private @Nullable Protocol protocol;
  private @Nullable Session session;
  private @Nullable Direction client;
  private @Nullable Direction server;

  /** When data last came, by the view's count of deliveries. */
  long lastActive;

  Conversation(MessageView view, Flow flow, StreamListener fallback) {
    this.view = view;
    this.flow = flow;
    this.fallback = fallback;
    account = new Account(view.settings.budget());
    protocol =
        view.settings
            .protocols()
            .byPort(flow.tcp(), flow.port(Side.SERVER), flow.port(Side.CLIENT));
  }

  /** A direction is made at its first bytes, when it is known whether its start was seen. */
  Direction direction(boolean fromClient) {
    Direction direction = fromClient ? client : server;
    if (direction == null) {
      session = session == null ? newSession() : session;
      direction = new Direction(this, fromClient ? Side.CLIENT : Side.SERVER, session);
      client = fromClient ? direction : client;
      server = fromClient ? server : direction;
    }
    return direction;
  }

  @Nullable Direction existing(Side side) {
    return side == Side.CLIENT ? client : server;
  }

  private Session newSession() {
    return protocol == null ? new Recognition(this) : protocol.open(account);
  }

  Session open(Protocol recognized) {
    protocol = recognized;
    return recognized.open(account);
  }

  String protocolName() {
    return (protocol == null ? Unread.PROTOCOL : protocol).name();
  }

  @Override
  public void data(Side from, long time, long offset, byte[] data, int at, int length) {
    if (!flow.tcp() && (protocol == null || length == 0)) {
      unparsed(from, time, offset, data, at, length);
      return;
    }
    Direction direction = direction(from == Side.CLIENT);
    guard(direction, () -> direction.data(time, offset, data, at, at + length));
    view.touch(this);
  }

  @Override
  public void gap(Side from, long time, long offset, long missing) {
    Direction direction = direction(from == Side.CLIENT);
    guard(direction, () -> direction.gap(time, offset, missing));
  }

  @Override
  public void end(Side from, long time) {
    end(existing(from), true);
  }

  @Override
  public void close(long time) {
    // A reset ends a body that only the close would end, as a FIN does.
    end(client, flow.closedBy() == Side.CLIENT);
    end(server, flow.closedBy() == Side.SERVER);
    account.clear();
    view.forget(this);
  }

  private void end(@Nullable Direction direction, boolean closed) {
    if (direction != null) {
      guard(direction, () -> direction.end(closed));
    }
  }

  void wake(Direction direction) {
    guard(direction, direction::wake);
  }

  /** Gives up all that is held. Reading resumes at the next message. */
  void reclaim() {
    for (Direction direction : List.of(direction(true), direction(false))) {
      Protocol upgraded = direction.upgraded();
      protocol = upgraded == null ? protocol : upgraded;
      guard(direction, () -> direction.interrupt("cut to save memory"));
    }
    restart();
  }

  private void restart() {
    account.clear();
    Session fresh = newSession();
    direction(true).restart(fresh);
    direction(false).restart(fresh);
  }

  private void guard(Direction direction, Runnable step) {
    try {
      step.run();
    } catch (RuntimeException e) {
      view.fault(e);
      Message error =
          Message.error(
              protocolName(), "a fault in inspect; the rest of this flow is shown as data");
      direction.emit(error.note(e.toString()));
      protocol = Unread.PROTOCOL;
      restart();
    }
  }

  void unparsed(Side from, long time, long offset, byte[] data, int at, int length) {
    Grep grep = view.settings.grep();
    if (grep == null || grep.selects(data, at, length)) {
      fallback.data(from, time, offset, data, at, length);
    }
  }

  void showGap(Side from, long time, long offset, long missing) {
    Grep grep = view.settings.grep();
    if (grep == null || grep.invert()) {
      fallback.gap(from, time, offset, missing);
    }
  }
}
