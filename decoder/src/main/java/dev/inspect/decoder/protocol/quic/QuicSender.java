package dev.inspect.decoder.protocol.quic;

import static java.util.Objects.requireNonNull;

import dev.inspect.decoder.crypto.CipherSuite;
import dev.inspect.decoder.crypto.PacketKeys;
import dev.inspect.decoder.keys.KeyLabel;
import dev.inspect.decoder.keys.KeySource;
import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.ChildStream;
import dev.inspect.decoder.message.parse.Cutoff;
import dev.inspect.decoder.protocol.tls.Handshake;
import dev.inspect.decoder.protocol.tls.HandshakeReader;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.EnumMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One end of a connection: the ids that reach it, and the keys and the handshake of what it sends.
 */
final class QuicSender {
  private static final int MAX_IDS = 32;
  private static final int ID_COST = 200;

  /** The levels of encryption. */
  enum Level {
    INITIAL(null, null),
    EARLY(KeyLabel.CLIENT_EARLY_TRAFFIC_SECRET, null),
    HANDSHAKE(KeyLabel.CLIENT_HANDSHAKE_TRAFFIC_SECRET, KeyLabel.SERVER_HANDSHAKE_TRAFFIC_SECRET),
    APPLICATION(KeyLabel.CLIENT_TRAFFIC_SECRET_0, KeyLabel.SERVER_TRAFFIC_SECRET_0);

    private final @Nullable KeyLabel ofClient;
    private final @Nullable KeyLabel ofServer;

    Level(@Nullable KeyLabel ofClient, @Nullable KeyLabel ofServer) {
      this.ofClient = ofClient;
      this.ofServer = ofServer;
    }
  }

  final boolean client;
  private final Account account;
  private final Handshake handshake;
  private final Deque<byte[]> ids = new ArrayDeque<>(2);
  private final Map<Level, PacketKeys> keys = new EnumMap<>(Level.class);
  private final Map<Level, StreamAssembler> handshakes = new EnumMap<>(Level.class);

  /** It is known from this end's first packet. */
  @Nullable Channel channel;

  /** The number of its last Initial. Those are few, so their keys are not kept. */
  long initialNumber = -1;

  /** The length of its ids, which a short header does not state. */
  int idLength = -1;

  /** The size of the datagrams in its last offloaded batch. */
  int batchedSize;

  int failures;
  boolean closed;

  QuicSender(boolean client, Account account, Handshake handshake) {
    this.client = client;
    this.account = account;
    this.handshake = handshake;
  }

  /**
   * Takes an id that reaches this end. It was seen on {@code via}, which may be this end's {@code
   * own}.
   */
  void addId(byte[] id, Channel via, boolean own) {
    for (byte[] known : ids) {
      if (Arrays.equals(known, id)) {
        return;
      }
    }
    ids.addFirst(id);
    account.chargeState(ID_COST);
    via.claim(id, via.fromClient() != own);
    if (ids.size() > MAX_IDS) {
      via.disclaim(ids.removeLast());
      account.chargeState(-ID_COST);
    }
  }

  /** Whether some bytes start with one of its ids. */
  boolean isNamed(byte[] data, int at, int end) {
    for (byte[] id : ids) {
      if (id.length <= end - at && Arrays.equals(id, 0, id.length, data, at, at + id.length)) {
        return true;
      }
    }
    return false;
  }

  @Nullable PacketKeys keys(Level level) {
    return keys.get(level);
  }

  /** Keeps the keys of a level, once they have opened a packet. */
  void keep(Level level, PacketKeys proven) {
    if (keys.putIfAbsent(level, proven) == null) {
      account.chargeState(PacketKeys.COST);
    }
  }

  byte @Nullable [] secret(KeySource source, Level level) {
    KeyLabel label = client ? level.ofClient : level.ofServer;
    byte[] random = handshake.clientRandom();
    byte[] found = label == null || random == null ? null : source.find(random, label);
    CipherSuite suite = level == Level.EARLY ? null : CipherSuite.ofTls13(handshake.suite());
    // One of another length is half written.
    return found == null || suite == null || found.length == suite.secretLength() ? found : null;
  }

  /** Returns the stream of its handshake messages at a level. */
  StreamAssembler handshake(Level level) {
    StreamAssembler stream = handshakes.get(level);
    if (stream == null) {
      HandshakeReader reader = new HandshakeReader(requireNonNull(channel), handshake, type -> {});
      stream = new StreamAssembler(account, new Crypto(reader, level != Level.INITIAL));
      handshakes.put(level, stream);
    }
    return stream;
  }

  /** Gives up on the holes in the handshake, and forgets it. */
  void endHandshake() {
    handshakes.values().forEach(stream -> stream.end(false));
    handshakes.clear();
  }

  /** Forgets the Initial packets, which are sent afresh after a Retry. */
  void retry() {
    StreamAssembler first = handshakes.remove(Level.INITIAL);
    if (first != null) {
      first.end(false);
    }
  }

  /** Charges what is kept after the account was cleared. */
  void restart() {
    handshakes.values().forEach(StreamAssembler::discard);
    account.chargeState(cost());
  }

  void release() {
    account.chargeState(-cost());
    if (channel != null) {
      ids.forEach(channel::disclaim);
    }
  }

  private long cost() {
    return (long) ID_COST * ids.size() + (long) PacketKeys.COST * keys.size();
  }

  /** Gives a level's handshake to its reader. Nothing after a hole can be told apart. */
  private static final class Crypto implements ChildStream {
    private final HandshakeReader reader;
    private final boolean encrypted;
    private boolean broken;

    Crypto(HandshakeReader reader, boolean encrypted) {
      this.reader = reader;
      this.encrypted = encrypted;
    }

    @Override
    public void data(byte[] data, int at, int end) {
      if (!broken) {
        reader.read(data, at, end, encrypted);
      }
    }

    @Override
    public void gap(long missing) {
      lose();
    }

    @Override
    public void lose() {
      broken = true;
      reader.finish(Cutoff.GAP);
    }

    @Override
    public void close(boolean closed) {
      reader.finish(Cutoff.ENDED);
    }
  }
}
