package dev.inspect.decoder.message;

import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.flow.StreamListener;
import dev.inspect.decoder.keys.KeySource;
import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.Cutoff;
import dev.inspect.decoder.message.parse.DatagramProtocol;
import dev.inspect.decoder.message.parse.DatagramSession;
import dev.inspect.decoder.message.parse.EmbeddedProtocol;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Origin;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Preamble;
import dev.inspect.decoder.message.parse.Protocol;
import dev.inspect.decoder.message.parse.Session;
import dev.inspect.decoder.message.parse.StreamProtocol;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The messages of one flow. A fault in a parser goes no further than here. */
final class Conversation implements StreamListener {
  final MessageDecoder decoder;
  final Flow flow;
  final Account account;
  final MessageListener listener;
  private @Nullable Protocol protocol;
  private @Nullable Session session;
  private @Nullable DatagramSession datagrams;
  private @Nullable DatagramSession embedded;
  private @Nullable Direction client;
  private @Nullable Direction server;
  private @Nullable KeyWait keyWait;

  /** The protocol that the user named, if the connection turns out to encrypt it. */
  @Nullable StreamProtocol inside;

  private @Nullable Migration migration;

  /** How many other flows this has moved to. It lasts until they and its own are gone. */
  int guests;

  boolean flowClosed;

  /** When data last came, by the decoder's count of deliveries. */
  long lastActive;

  Conversation(MessageDecoder decoder, Flow flow) {
    this.decoder = decoder;
    this.flow = flow;
    account = new Account(decoder.settings.budget());
    listener = decoder.listeners.open(flow, account);
    protocol = protocols().byPort(flow.tcp(), flow.port(Side.SERVER), flow.port(Side.CLIENT));
  }

  ProtocolMap protocols() {
    return decoder.settings.protocols();
  }

  /** A direction is made at its first bytes, when it is known whether its start was seen. */
  private Direction direction(Side from) {
    Direction direction = existing(from);
    if (direction == null) {
      direction = new Direction(this, from, session(), null);
      client = from == Side.CLIENT ? direction : client;
      server = from == Side.CLIENT ? server : direction;
    }
    return direction;
  }

  @Nullable Direction existing(Side side) {
    return side == Side.CLIENT ? client : server;
  }

  private Session session() {
    session = session == null ? newSession() : session;
    return session;
  }

  private Session newSession() {
    if (protocol == null) {
      return new Recognition(this);
    }
    boolean streamed = flow.tcp() || !(protocol instanceof DatagramProtocol);
    return (streamed && protocol instanceof StreamProtocol stream ? stream : RawStream.PROTOCOL)
        .open(account);
  }

  /** Returns what reads a client's first segment, in which any preamble must start. */
  Session withPreamble(Origin from, Session next, byte[] data, int at, int end) {
    if (!(protocol instanceof RawStream) && !(protocol instanceof Preamble)) {
      for (Preamble preamble : protocols().preambles) {
        if (preamble.recognize(from, data, at, end) == Match.YES) {
          return preamble.before(next);
        }
      }
    }
    if (protocol instanceof StreamProtocol named
        && !named.encrypts()
        && server == null
        && decoder.keys != null
        && decoder.keys.any()) {
      for (StreamProtocol outer : protocols().streams) {
        if (outer.encrypts() && outer.recognize(from, data, at, end) == Match.YES) {
          inside = named;
          protocol = outer;
          session = outer.open(account);
          return session;
        }
      }
    }
    return next;
  }

  void recognized(StreamProtocol found) {
    protocol = found;
  }

  /**
   * Returns the reader of the connection's payloads, if they are, or this one is, of a protocol.
   */
  @Nullable DatagramSession embedded(Payload payload) {
    if (embedded == null) {
      EmbeddedProtocol found = protocols().probe(payload);
      embedded = found == null ? null : found.openEmbedded(account);
      account.chargeState(found == null ? 0 : Direction.SESSION_COST);
    }
    return embedded;
  }

  String protocolName() {
    return (protocol == null ? RawStream.PROTOCOL : protocol).name();
  }

  @Override
  public void data(Side from, long time, long offset, byte[] data, int at, int length) {
    if (!flow.tcp() && protocol == null && migration == null) {
      ConnectionIds.Claim claim = decoder.claimOn(data, at, at + length);
      migration = claim == null ? null : new Migration(flow, from, time, claim);
    }
    if (migration != null) {
      migration.data(from, time, offset, data, at, length);
      return;
    }
    if (keyWait != null && keyWait.paused()) {
      keyWait.defer(length, later(from, time, offset, data, at, length));
    } else {
      read(from, time, offset, data, at, length);
    }
    decoder.touch(this);
  }

  private Runnable later(Side from, long time, long offset, byte[] data, int at, int length) {
    byte[] copy = Arrays.copyOfRange(data, at, at + length);
    return () -> read(from, time, offset, copy, 0, length);
  }

  /** See {@link Channel#awaitKeys}. */
  boolean awaitKeys(Direction waiting) {
    KeySource keys = decoder.keys;
    if (keys == null || !keys.growing()) {
      return false;
    }
    keyWait = keyWait == null ? new KeyWait(this, keys) : keyWait;
    return keyWait.pause(() -> guard(waiting, waiting::retry));
  }

  boolean paused() {
    return keyWait != null && keyWait.paused();
  }

  private void read(Side from, long time, long offset, byte[] data, int at, int length) {
    if (!flow.tcp() && protocol == null && length > 0) {
      protocol = protocols().guess(flow, from, data, at, at + length);
    }
    if (!flow.tcp() && (protocol == null || length == 0)) {
      listener.data(from, time, offset, data, at, length);
      return;
    }
    Direction direction = direction(from);
    if (!flow.tcp() && protocol instanceof DatagramProtocol known) {
      guard(
          direction,
          () ->
              direction.datagram(
                  time, offset, datagrams(known), Payload.of(data, at, at + length)));
      if (keyWait != null && keyWait.paused()) {
        keyWait.first(length, later(from, time, offset, data, at, length));
      }
    } else {
      guard(direction, () -> direction.data(time, offset, data, at, at + length));
    }
  }

  private DatagramSession datagrams(DatagramProtocol known) {
    if (datagrams == null) {
      datagrams = known.openDatagrams(account);
      account.chargeState(Direction.SESSION_COST);
    }
    return datagrams;
  }

  @Override
  public void gap(Side from, long time, long offset, long missing) {
    if (migration != null) {
      migration.gap(from, time, offset, missing);
      return;
    } else if (keyWait != null && keyWait.paused()) {
      keyWait.defer(0, () -> gap(from, time, offset, missing));
      return;
    }
    Direction direction = direction(from);
    guard(direction, () -> direction.gap(time, offset, missing));
    DatagramSession reader = datagrams;
    if (reader != null) {
      guard(direction, () -> reader.cutShort(direction));
    }
  }

  @Override
  public void end(Side from, long time) {
    if (keyWait != null && keyWait.paused()) {
      keyWait.defer(0, () -> end(from, time));
      return;
    }
    end(existing(from), true);
    listener.end(from, time);
  }

  @Override
  public void close(long time) {
    flowClosed = true;
    if (guests > 0) {
      return;
    } else if (migration != null) {
      migration.close(time);
    }
    if (keyWait != null) {
      keyWait.expire();
    }
    if (datagrams != null) {
      guard(direction(Side.CLIENT), datagrams::close);
    }
    // A reset ends a body that only the close would end, as a FIN does.
    end(client, flow.closedBy() == Side.CLIENT);
    end(server, flow.closedBy() == Side.SERVER);
    listener.close(time);
    account.clear();
    decoder.forget(this);
  }

  private void end(@Nullable Direction direction, boolean closed) {
    if (direction != null) {
      guard(direction, () -> direction.close(closed));
    }
  }

  /**
   * Gives up what is held. Reading resumes at the next message. Unless this is {@code wholly}, a
   * protocol may carry state over, as TLS does its keys.
   */
  void reclaim(boolean wholly) {
    for (Direction direction : List.of(direction(Side.CLIENT), direction(Side.SERVER))) {
      Protocol upgraded = direction.upgraded();
      protocol = upgraded == null ? protocol : upgraded;
      guard(direction, () -> direction.interrupt(Cutoff.MEMORY));
    }
    if (wholly && protocol instanceof StreamProtocol stream) {
      protocol = protocols().afresh(stream);
    }
    restart(!wholly);
    session = wholly ? null : session();
  }

  private void restart(boolean keepsState) {
    List<Direction> both = List.of(direction(Side.CLIENT), direction(Side.SERVER));
    listener.reclaim();
    account.clear();
    if (datagrams != null && keepsState && datagrams.survive()) {
      account.chargeState(Direction.SESSION_COST);
    } else {
      datagrams = null;
      decoder.disclaim(this);
    }
    embedded = null;
    // It is opened when it is needed, so that a flow which stays silent holds nothing.
    session = null;
    Session fresh = channel -> session().parser(channel);
    both.forEach(direction -> direction.restart(fresh));
  }

  void guard(Direction direction, Runnable step) {
    try {
      step.run();
    } catch (RuntimeException e) {
      decoder.fault(e);
      Message error =
          Message.error(
              protocolName(), "a fault in inspect; the rest of this flow is shown as data");
      direction.emit(error.note(e.toString()));
      protocol = RawStream.PROTOCOL;
      restart(false);
    }
  }
}
