package dev.inspect.decoder.protocol.quic;

import static java.util.Objects.requireNonNull;

import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Budget;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Session;
import dev.inspect.decoder.protocol.http.Http3;
import dev.inspect.decoder.protocol.tls.Handshake;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** A connection's streams. Each goes to HTTP/3, or is recognised as a connection's bytes are. */
final class QuicStreams {
  private static final int MAX_OPEN = 4096;
  private static final int STREAM_COST = 768;
  private static final int ENDED_COST = 56;
  private static final int ONE_WAY = 0x02;

  /** How long a hole may wait for its bytes. A receiver that has them does not ask again. */
  private static final long PATIENCE = 10_000_000_000L;

  private static final class Stream {
    @Nullable Session session;
    @Nullable StreamAssembler ofClient;
    @Nullable StreamAssembler ofServer;

    List<StreamAssembler> halves() {
      List<StreamAssembler> halves = new ArrayList<>(2);
      for (StreamAssembler half : new StreamAssembler[] {ofClient, ofServer}) {
        if (half != null) {
          halves.add(half);
        }
      }
      return halves;
    }
  }

  private final Account account;
  private final Handshake handshake;
  private final boolean readsHttp;
  private final Map<Long, Stream> open = new LinkedHashMap<>(4);

  /** For each of the four types, the id below which every stream has ended or is open. */
  private final long[] floors = {0, 1, 2, 3};

  /** The streams above those that have ended, whose bytes may be sent again. */
  private final TreeSet<Long> ended = new TreeSet<>();

  private @Nullable Http3 http;
  private boolean onlyEarly;
  private boolean restarted;
  private long checked;

  QuicStreams(Account account, Handshake handshake, boolean readsHttp) {
    this.account = account;
    this.handshake = handshake;
    this.readsHttp = readsHttp;
  }

  private @Nullable Http3 http() {
    if (http == null && readsHttp && handshake.protocol().startsWith("h3")) {
      http = new Http3(account, restarted);
    }
    return http;
  }

  void data(QuicSender sender, long id, boolean early, long offset, Payload bytes, boolean last) {
    if (handshake.earlyDataRefused() && (early || onlyEarly)) {
      if (early) {
        return;
      }
      // The client starts again from its first stream.
      end();
      forgetEnded();
      Arrays.setAll(floors, type -> type);
    }
    onlyEarly = early && (onlyEarly || open.isEmpty());
    if (!early) {
      handshake.withdrawCall();
    }
    Stream stream = stream(id);
    if (stream != null) {
      long now = requireNonNull(sender.channel).now();
      StreamAssembler half = half(sender, id, stream);
      half.add(offset, bytes.data(), bytes.at(), bytes.end(), now);
      if (last) {
        half.finish(offset + bytes.kept(), now);
      }
      retire(id, stream);
    }
  }

  /** Takes a RESET_STREAM, which ends the sender's {@code own} half, or else a STOP_SENDING. */
  void reset(QuicSender sender, long id, long code, boolean own) {
    Stream stream = open.get(id);
    if (stream == null) {
      return;
    }
    StreamAssembler half = half(sender, id, stream);
    if (http != null && stream.session != null) {
      http.reset(stream.session, requireNonNull(sender.channel), code, own);
    }
    if (own) {
      half.end(true);
      retire(id, stream);
    }
  }

  private @Nullable Stream stream(long id) {
    Stream stream = open.get(id);
    if (stream == null && id >= floors[(int) id & 3] && !ended.contains(id)) {
      if (open.size() == MAX_OPEN) {
        evict();
      }
      stream = new Stream();
      open.put(id, stream);
      account.chargeState(STREAM_COST);
    }
    return stream;
  }

  /** The oldest streams that go one way are HTTP/3's own, which the others need. */
  private void evict() {
    long oldest =
        open.keySet().stream()
            .filter(id -> (id & ONE_WAY) == 0 || id > 32)
            .findFirst()
            .orElseThrow();
    account.budget().count(Budget.Discard.STREAM);
    remove(oldest).halves().forEach(half -> half.end(false));
  }

  private StreamAssembler half(QuicSender sender, long id, Stream stream) {
    StreamAssembler half = sender.client ? stream.ofClient : stream.ofServer;
    if (half == null) {
      Channel channel = requireNonNull(sender.channel);
      if (stream.session == null) {
        Http3 reader = http();
        stream.session = reader == null ? channel.recognition() : reader.stream(id);
      }
      half = new StreamAssembler(account, channel.openDecrypted(stream.session));
      stream.ofClient = sender.client ? half : stream.ofClient;
      stream.ofServer = sender.client ? stream.ofServer : half;
    }
    return half;
  }

  private void retire(long id, Stream stream) {
    int done =
        (stream.ofClient != null && stream.ofClient.ended() ? 1 : 0)
            + (stream.ofServer != null && stream.ofServer.ended() ? 1 : 0);
    if (done >= ((id & ONE_WAY) == 0 ? 2 : 1)) {
      remove(id).halves().forEach(half -> half.end(false));
    }
  }

  private Stream remove(long id) {
    int before = ended.size();
    ended.add(id);
    if (ended.size() > MAX_OPEN) {
      long lowest = ended.first();
      floors[(int) lowest & 3] = Math.max(floors[(int) lowest & 3], lowest + 4);
      ended.remove(lowest);
    }
    for (int type = (int) id & 3; ended.remove(floors[type]); ) {
      floors[type] += 4;
    }
    account.chargeState((long) ENDED_COST * (ended.size() - before) - STREAM_COST);
    return requireNonNull(open.remove(id));
  }

  private void forgetEnded() {
    account.chargeState((long) -ENDED_COST * ended.size());
    ended.clear();
  }

  void giveUpOldHoles(long now) {
    if (now - checked > PATIENCE / 10) {
      checked = now;
      for (long id : List.copyOf(open.keySet())) {
        Stream stream = requireNonNull(open.get(id));
        stream.halves().forEach(half -> half.giveUpBefore(now - PATIENCE));
        retire(id, stream);
      }
    }
  }

  /** Names an application's error code. */
  String errorName(long code) {
    return handshake.protocol().startsWith("h3") ? Http3.errorName(code) : String.valueOf(code);
  }

  /** Ends every stream with what it has. */
  void end() {
    for (long id : List.copyOf(open.keySet())) {
      remove(id).halves().forEach(half -> half.end(false));
    }
    if (http != null) {
      http.end();
      http = null;
    }
  }

  /** Passes over the rest of the open streams, after the account was cleared. */
  void restart() {
    for (Stream stream : open.values()) {
      stream.halves().forEach(StreamAssembler::discard);
    }
    account.chargeState((long) STREAM_COST * open.size() + (long) ENDED_COST * ended.size());
    List.copyOf(open.keySet()).forEach(this::remove);
    http = null;
    restarted = true;
  }
}
