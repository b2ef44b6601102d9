package dev.inspect.decoder.protocol.quic;

import static java.util.Objects.requireNonNull;

import dev.inspect.decoder.crypto.CipherSuite;
import dev.inspect.decoder.crypto.PacketKeys;
import dev.inspect.decoder.keys.KeySource;
import dev.inspect.decoder.keys.Undecrypted;
import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.protocol.quic.QuicSender.Level;
import dev.inspect.decoder.protocol.tls.Handshake;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Finds the key of each of a connection's packets, and opens it. */
final class QuicConnection {
  private static final int COST = 1024 + Handshake.COST;

  /** How many packets may wait for the hello that they overtook. */
  private static final int MAX_PREMATURE = 16;

  /** After how many failures in a row the size of a batch's datagrams is no longer searched for. */
  private static final int MAX_SEARCHES = 4;

  private static final int MAX_SEARCHED_SIZE = 1500;

  /** An id shorter than this does not show where the next datagram of a batch starts. */
  private static final int TELLING_ID = 4;

  private record Premature(int size, Runnable read) {}

  final Handshake handshake;
  private final QuicSession session;
  private final Account account;
  private final QuicSender client;
  private final QuicSender server;
  private final QuicFrames frames;

  /** Whether the flow's client is the connection's. */
  private final boolean aligned;

  private final byte[] firstId;
  private final List<Premature> premature = new ArrayList<>(0);
  private byte[] initialId;
  private QuicVersion version;
  private boolean retried;

  QuicConnection(QuicSession session, Channel channel, LongHeader first, boolean readsHttp) {
    this.session = session;
    account = channel.account();
    account.chargeState(COST);
    handshake = new Handshake(account);
    client = new QuicSender(true, account, handshake);
    server = new QuicSender(false, account, handshake);
    frames = new QuicFrames(handshake, new QuicStreams(account, handshake, readsHttp));
    aligned = channel.fromClient();
    firstId = first.destination();
    initialId = firstId;
    version = requireNonNull(first.version());

    server.addId(firstId, channel, false);
  }

  private QuicSender sender(Channel channel) {
    QuicSender sender = channel.fromClient() == aligned ? client : server;
    sender.channel = channel;
    return sender;
  }

  private QuicSender peer(QuicSender sender) {
    return sender.client ? server : client;
  }

  /** Whether some bytes start with an id to which this side of the flow sends. */
  boolean isAddressed(boolean fromClient, byte[] data, int at, int end) {
    return (fromClient == aligned ? server : client).isNamed(data, at, end);
  }

  boolean closed() {
    return client.closed || server.closed;
  }

  /** Reads an Initial packet, and says whether it is this connection's. */
  boolean initial(Channel channel, LongHeader header, byte[] data, int at) {
    QuicSender sender = sender(channel);
    if (retried && sender.client && Arrays.equals(header.destination(), firstId)) {
      return true;
    }
    QuicVersion sent = requireNonNull(header.version());
    PacketKeys keys = sent.initialKeys(initialId, sender.client, sender.initialNumber);
    byte[] plain = keys.open(data, at, header.rest(), header.end());
    if (plain == null) {
      return false;
    }
    sender.initialNumber = keys.largest();
    version = sender.client ? version : sent;
    sender.idLength = header.source().length;
    sender.addId(header.source(), channel, true);
    frames.read(sender, Level.INITIAL, plain);
    if (!premature.isEmpty() && handshake.clientRandom() != null) {
      List<Premature> waiting = List.copyOf(premature);
      forgetPremature();
      waiting.forEach(packet -> packet.read.run());
    }
    return true;
  }

  /** Follows the one Retry that a client would. */
  void retry(Channel channel, LongHeader header, byte[] data, int at) {
    if (retried || sender(channel).client || server.idLength >= 0) {
      return;
    } else if (!requireNonNull(header.version()).retryAnswers(firstId, data, at, header.end())) {
      session.suspect(
          () -> channel.emit(Message.error(Quic.NAME, "a Retry fails its integrity check")));
      return;
    }
    retried = true;
    client.retry();
    handshake.withdrawCall();
    initialId = header.source();
    server.addId(initialId, channel, true);
    channel.emit(new Message(Quic.NAME, "retry", "retry: the server checks the client's address"));
  }

  /** Reads a 0-RTT or a Handshake packet. */
  void protectedPacket(Channel channel, LongHeader header, byte[] data, int at) {
    QuicSender sender = sender(channel);
    Level level = header.type() == LongHeader.Type.ZERO_RTT ? Level.EARLY : Level.HANDSHAKE;
    if (channel.keys() == null) {
      return;
    }
    if (isPremature(level)) {
      byte[] copy = Arrays.copyOfRange(data, at, header.end());
      postpone(
          channel,
          copy.length,
          () ->
              protectedPacket(
                  channel, requireNonNull(LongHeader.read(copy, 0, copy.length)), copy, 0));
      return;
    }
    List<PacketKeys> candidates = keys(sender, level, requireNonNull(header.version()));
    for (PacketKeys keys : candidates) {
      if (open(sender, level, keys, data, at, header.rest(), header.end())) {
        return;
      }
    }
    if (!candidates.isEmpty()) {
      fail(sender, level);
    }
  }

  /** Reads a 1-RTT packet, and returns where it ends. */
  int shortPacket(Channel channel, Payload datagram, int at) {
    QuicSender sender = sender(channel);
    byte[] data = datagram.data();
    int end = datagram.end();
    if (channel.keys() == null) {
      return end;
    } else if (isPremature(Level.APPLICATION)) {
      Payload copy = Payload.of(data, at, end).copy();
      postpone(channel, copy.kept(), () -> shortPacket(channel, copy, 0));
      return end;
    }
    int idLength = peer(sender).idLength;
    List<PacketKeys> keys = keys(sender, Level.APPLICATION, version);
    int stop = keys.isEmpty() ? end : openBatched(sender, keys.get(0), datagram, at, idLength);
    if (stop == 0) {
      fail(sender, Level.APPLICATION);
      return nextStart(data, at, end, idLength);
    }
    return stop;
  }

  /**
   * Opens a packet with no stated length, and returns its end or 0. With segmentation offload the
   * capture has datagrams of one size joined, and does not say what the size is.
   */
  private int openBatched(
      QuicSender sender, PacketKeys keys, Payload datagram, int at, int idLength) {
    byte[] data = datagram.data();
    int numberAt = at + 1 + idLength;
    int likely =
        idLength >= TELLING_ID || sender.batchedSize == 0
            ? nextStart(data, at, datagram.end(), idLength)
            : boundary(datagram, at, sender.batchedSize);
    if (open(sender, Level.APPLICATION, keys, data, at, numberAt, likely)) {
      return likely;
    } else if (likely < datagram.end()
        && open(sender, Level.APPLICATION, keys, data, at, numberAt, datagram.end())) {
      return datagram.end();
    }
    int largest =
        sender.failures < MAX_SEARCHES ? Math.min(MAX_SEARCHED_SIZE, datagram.kept() - 1) : 0;
    for (int size = Quic.MIN_INITIAL; size <= largest; size++) {
      int stop = boundary(datagram, at, size);
      if (stop < datagram.end()
          && open(sender, Level.APPLICATION, keys, data, at, numberAt, stop)) {
        sender.batchedSize = size;
        return stop;
      }
    }
    return 0;
  }

  private static int boundary(Payload batch, int at, int size) {
    return Math.min(batch.end(), at + size - (at - batch.at()) % size);
  }

  /** Finds the next short header with the same id as the one at {@code at}, or else the end. */
  private static int nextStart(byte[] data, int at, int end, int idLength) {
    int least = 1 + idLength + LongHeader.MIN_PROTECTED;
    for (int i = at + least; idLength >= TELLING_ID && i <= end - least; i++) {
      if (data[i + 1] == data[at + 1]
          && data[i] >= 0
          && Arrays.equals(data, i + 1, i + 1 + idLength, data, at + 1, at + 1 + idLength)) {
        return i;
      }
    }
    return end;
  }

  private boolean open(
      QuicSender sender, Level level, PacketKeys keys, byte[] data, int at, int numberAt, int end) {
    byte[] plain = keys.open(data, at, numberAt, end);
    if (plain != null) {
      sender.failures = 0;
      sender.keep(level, keys);
      frames.read(sender, level, plain);
    }
    return plain != null;
  }

  private boolean isPremature(Level level) {
    return handshake.clientRandom() == null || (level != Level.EARLY && handshake.suite() == 0);
  }

  private void postpone(Channel channel, int size, Runnable read) {
    if (premature.size() == MAX_PREMATURE) {
      handshake.undecrypted(channel, Quic.NAME, Undecrypted.GAP);
    } else {
      premature.add(new Premature(size, read));
      account.charge(size);
    }
  }

  private void forgetPremature() {
    premature.forEach(packet -> account.charge(-packet.size));
    premature.clear();
  }

  /** Returns the keys that may open a level's packets. If there are none, it waits or says why. */
  private List<PacketKeys> keys(QuicSender sender, Level level, QuicVersion sent) {
    PacketKeys known = sender.keys(level);
    if (known != null) {
      return List.of(known);
    }
    Channel channel = requireNonNull(sender.channel);
    KeySource source = requireNonNull(channel.keys());
    CipherSuite suite = CipherSuite.ofTls13(handshake.suite());
    byte[] secret = sender.secret(source, level);
    List<PacketKeys> candidates = new ArrayList<>();
    if (level != Level.EARLY && suite == null) {
      handshake.undecrypted(channel, Quic.NAME, Undecrypted.UNSUPPORTED);
    } else if (secret != null) {
      // 0-RTT and 1-RTT packets are numbered as one.
      PacketKeys early = level == Level.APPLICATION ? sender.keys(Level.EARLY) : null;
      for (CipherSuite tried : CipherSuite.TLS_13) {
        if (level == Level.EARLY ? tried.secretLength() == secret.length : tried == suite) {
          candidates.add(
              new PacketKeys(tried, secret, sent.prefix, early == null ? -1 : early.largest()));
        }
      }
    } else if (sender.secret(source, Level.APPLICATION) != null
        ? level == Level.EARLY
        : !channel.awaitKeys()) {
      handshake.undecrypted(
          channel, Quic.NAME, level == Level.EARLY ? Undecrypted.NO_EARLY_KEY : Undecrypted.NO_KEY);
    }
    return candidates;
  }

  /** Reports the first of a run of packets that had a key and did not open. */
  private void fail(QuicSender sender, Level level) {
    Channel channel = requireNonNull(sender.channel);
    long time = channel.time();
    boolean proven = sender.keys(level) != null;
    // After a close, a stateless reset is to be expected, and it is made to look like a packet.
    if (sender.failures++ == 0 && !closed()) {
      session.suspect(
          () -> {
            channel.emit(Message.error(Quic.NAME, "a packet fails its authentication").at(time));
            if (!proven) {
              handshake.undecrypted(channel, Quic.NAME, Undecrypted.WRONG_KEY);
            }
          });
    }
  }

  /** Emits what is unfinished, and gives back the connection's memory. */
  void end() {
    client.endHandshake();
    server.endHandshake();
    if (!premature.isEmpty()) {
      handshake.undecrypted(requireNonNull(client.channel), Quic.NAME, Undecrypted.GAP);
    }
    forgetPremature();
    frames.streams.end();
    handshake.end();
    client.release();
    server.release();
    account.chargeState(-COST);
  }

  /** Goes on with the keys alone, after the account was cleared. */
  void restart() {
    account.chargeState(COST);
    premature.clear();
    handshake.restart(account);
    client.restart();
    server.restart();
    frames.streams.restart();
  }
}
