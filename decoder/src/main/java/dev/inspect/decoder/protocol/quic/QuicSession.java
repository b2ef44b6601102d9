package dev.inspect.decoder.protocol.quic;

import static java.util.Objects.requireNonNull;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.crypto.PacketKeys;
import dev.inspect.decoder.keys.Undecrypted;
import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Budget;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.DatagramSession;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.protocol.tls.Handshake;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds the packets in one flow's datagrams, and the connection of each: they may share a flow. */
final class QuicSession implements DatagramSession {
  private static final int MAX_CONNECTIONS = 64;

  private final Account account;
  private final boolean readsHttp;

  /** The newest is first. */
  private final Deque<QuicConnection> connections = new ArrayDeque<>(2);

  /** Stands for the connections whose first packets were missed. */
  private @Nullable Handshake missed;

  /** Whether the capture has cut a datagram short. */
  private boolean cut;

  /** Says what is wrong with the last datagram, unless that turns out to have been cut short. */
  private @Nullable Runnable complaint;

  QuicSession(Account account, boolean readsHttp) {
    this.account = account;
    this.readsHttp = readsHttp;
  }

  @Override
  public void read(Channel channel, Payload datagram) {
    complain();
    byte[] data = datagram.data();

    for (int at = datagram.at(); at < datagram.end() && !channel.waiting(); ) {
      LongHeader header = data[at] < 0 ? LongHeader.read(data, at, datagram.end()) : null;
      if (header != null) {
        if (header.end() <= datagram.end()) {
          longPacket(channel, header, data, at);
        }
        at = header.end();
      } else if (data[at] < 0 || datagram.end() - at <= LongHeader.MIN_PROTECTED) {
        channel.unparsed(data, at, at == datagram.at() ? datagram.end() : at);
        return;
      } else {
        QuicConnection owner = owner(channel.fromClient(), data, at + 1, datagram.end());
        boolean padding =
            at > datagram.at() && (owner == null || Wire.i64(data, datagram.end() - 8) == 0);
        if (padding) {
          return;
        }
        // The frame that announced its id may have been missed.
        owner = owner != null ? owner : connections.peekFirst();
        if (owner == null) {
          missed(channel);
          return;
        }
        at = owner.shortPacket(channel, datagram, at);
      }
    }
  }

  private @Nullable QuicConnection owner(boolean fromClient, byte[] data, int at, int end) {
    for (QuicConnection connection : connections) {
      if (connection.isAddressed(fromClient, data, at, end)) {
        return connection;
      }
    }
    return null;
  }

  private void longPacket(Channel channel, LongHeader header, byte[] data, int at) {
    byte[] id = header.destination();
    QuicConnection owner = owner(channel.fromClient(), id, 0, id.length);
    if (header.type() == LongHeader.Type.NEGOTIATION) {
      List<String> versions = header.offered(data);
      Message message =
          new Message(
              Quic.NAME,
              "version_negotiation",
              "version negotiation: " + String.join(" ", versions));
      channel.emit(message.with(Quic.VERSIONS, versions));
      if (owner != null) {
        owner.handshake.withdrawCall();
      }
    } else if (header.type() == LongHeader.Type.INITIAL
        && (owner == null || !owner.initial(channel, header, data, at))) {
      begin(channel, header, data, at, owner);
    } else if (owner == null) {
      // A 0-RTT packet may have overtaken its Initial.
      if (header.type() != LongHeader.Type.ZERO_RTT) {
        missed(channel);
      }
    } else if (header.type() == LongHeader.Type.RETRY) {
      owner.retry(channel, header, data, at);
    } else if (header.type() != LongHeader.Type.INITIAL) {
      owner.protectedPacket(channel, header, data, at);
    }
  }

  /**
   * Starts a connection, if this is a client's first Initial. Either end of a flow may send one.
   */
  private void begin(
      Channel channel, LongHeader header, byte[] data, int at, @Nullable QuicConnection owner) {
    PacketKeys keys = requireNonNull(header.version()).initialKeys(header.destination(), true, -1);
    if (keys.open(data, at, header.rest(), header.end()) == null) {
      if (owner == null) {
        missed(channel);
      } else {
        channel.emit(Message.error(Quic.NAME, "an Initial packet fails its authentication"));
      }
      return;
    }
    if (connections.size() == MAX_CONNECTIONS) {
      QuicConnection oldest = connections.removeLast();
      if (!oldest.closed()) {
        account.budget().count(Budget.Discard.CONNECTION);
      }
      oldest.end();
    }
    QuicConnection connection = new QuicConnection(this, channel, header, readsHttp);
    connections.addFirst(connection);
    var unused = connection.initial(channel, header, data, at);
  }

  /** Beside a known connection, a stray packet proves nothing. */
  private void missed(Channel channel) {
    if (connections.isEmpty()) {
      missed = missed == null ? new Handshake(account) : missed;
      missed.undecrypted(channel, Quic.NAME, cut ? Undecrypted.GAP : Undecrypted.HANDSHAKE_MISSED);
    }
  }

  /** Puts off a complaint about this datagram until it is known to have been captured whole. */
  void suspect(Runnable saying) {
    complaint = complaint == null ? saying : complaint;
  }

  private void complain() {
    Runnable saying = complaint;
    complaint = null;
    if (saying != null) {
      saying.run();
    }
  }

  @Override
  public void cutShort(Channel channel) {
    complaint = null;
    cut = true;
    if (connections.isEmpty()) {
      missed(channel);
    } else if (channel.keys() != null) {
      connections.getFirst().handshake.undecrypted(channel, Quic.NAME, Undecrypted.GAP);
    }
  }

  @Override
  public void close() {
    complain();
    connections.descendingIterator().forEachRemaining(QuicConnection::end);
  }

  @Override
  public boolean survive() {
    complaint = null;
    missed = null;
    connections.forEach(QuicConnection::restart);
    return true;
  }
}
