package dev.inspect.relay.tunnel;

import dev.inspect.capture.RelayCause;
import dev.inspect.capture.RelayCause.Kind;
import dev.inspect.relay.net.Loop;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http2.Http2Connection;
import io.netty.handler.codec.http2.Http2ConnectionAdapter;
import io.netty.handler.codec.http2.Http2ConnectionDecoder;
import io.netty.handler.codec.http2.Http2ConnectionEncoder;
import io.netty.handler.codec.http2.Http2ConnectionHandler;
import io.netty.handler.codec.http2.Http2Error;
import io.netty.handler.codec.http2.Http2Exception;
import io.netty.handler.codec.http2.Http2Headers;
import io.netty.handler.codec.http2.Http2Settings;
import io.netty.handler.codec.http2.Http2Stream;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * HTTP/2 between the two ends of a tunnel. The server opens the streams, so it is HTTP/2's client,
 * though it was TLS's server.
 */
// A write that fails closes the channel, which fails every stream.
@SuppressWarnings("FutureReturnValueIgnored")
final class TunnelLink extends Http2ConnectionHandler {
  /** The error code of the GOAWAY that tells an agent that another has taken its place. */
  static final long REPLACED = Http2Error.CANCEL.code();

  static final String WAS_REPLACED = "another agent took over";

  /** How much may be on its way into the socket, from all streams together. */
  private static final int MAX_UNWRITTEN = 1 << 20;

  /** What an end of the tunnel learns from its link. */
  interface Owner {
    /** Each side has shown that it accepts the other. */
    void onReady(TunnelLink link);

    /** The peer has opened a stream, which is now the owner's. */
    void onStream(TunnelLink link, StreamEnd stream, Http2Headers headers);

    /** The peer is leaving, and the link will close. */
    default void onGoodbye(long code) {}
  }

  final WindowBudget windows;
  private final Loop loop;
  private final Http2Connection.PropertyKey key = connection().newKey();
  private final Set<StreamEnd> awake = new LinkedHashSet<>();
  private final Set<StreamEnd> crowdedOut = new LinkedHashSet<>();
  private @Nullable ChannelHandlerContext context;
  private @Nullable String lossReason;
  private int unwritten;
  private boolean due;
  private boolean leaving;

  TunnelLink(
      Loop loop,
      WindowBudget windows,
      Http2ConnectionDecoder decoder,
      Http2ConnectionEncoder encoder,
      Http2Settings settings) {
    super(decoder, encoder, settings);
    this.loop = loop;
    this.windows = windows;
    connection()
        .addListener(
            new Http2ConnectionAdapter() {
              @Override
              public void onStreamClosed(Http2Stream stream) {
                StreamEnd end = stream.getProperty(key);
                if (end != null) {
                  end.streamClosed();
                }
                flushSoon();
              }
            });
  }

  @Override
  public void handlerAdded(ChannelHandlerContext added) throws Exception {
    context = added;
    super.handlerAdded(added);
    // Only the streams' own windows limit them, or stalled ones would use up the shared one.
    Http2Stream all = connection().connectionStream();
    decoder().flowController().incrementWindowSize(all, Integer.MAX_VALUE / 2);
    flushSoon();
  }

  private ChannelHandlerContext context() {
    return Objects.requireNonNull(context);
  }

  /** Opens a stream, or returns null if this link can carry no more. */
  @Nullable StreamEnd open(Http2Headers headers) {
    int id = connection().local().incrementAndGetNextStreamId();
    encoder().writeHeaders(context(), id, headers, 0, false, context().newPromise());
    flushSoon();
    Http2Stream stream = connection().stream(id);
    if (stream == null) {
      // Stream ids have run out, and the agent's next link starts them again.
      leave();
      return null;
    }
    return adopt(stream);
  }

  StreamEnd adopt(Http2Stream stream) {
    StreamEnd end = new StreamEnd(this, stream);
    stream.setProperty(key, end);
    return end;
  }

  @Nullable StreamEnd end(int id) {
    Http2Stream stream = connection().stream(id);
    return stream == null ? null : stream.getProperty(key);
  }

  void answer(StreamEnd end, Http2Headers headers) {
    if (alive(end.stream)) {
      encoder().writeHeaders(context(), end.stream.id(), headers, 0, false, context().newPromise());
      flushSoon();
    }
  }

  private static boolean alive(Http2Stream stream) {
    return stream.state() != Http2Stream.State.CLOSED && !stream.isResetSent();
  }

  /** How much the peer and the socket will take. The end is woken when that has grown. */
  int room(StreamEnd end) {
    if (unwritten >= MAX_UNWRITTEN) {
      crowdedOut.add(end);
      return 0;
    }
    return alive(end.stream) ? encoder().flowController().windowSize(end.stream) : 0;
  }

  void send(Http2Stream stream, ByteBuf data, boolean last, Runnable onWritten) {
    int count = data.readableBytes();
    unwritten += count;
    encoder()
        .writeData(context(), stream.id(), data, 0, last, context().newPromise())
        .addListener(
            done -> {
              unwritten -= count;
              onWritten.run();
            });
    flushSoon();
  }

  boolean hasQueued(Http2Stream stream) {
    return alive(stream) && encoder().flowController().hasFlowControlled(stream);
  }

  /** Lets the peer send as much again as was read, and {@code more}. */
  void consumed(Http2Stream stream, int count, int more) {
    if (!alive(stream)) {
      return;
    }
    try {
      if (more > 0) {
        decoder().flowController().incrementWindowSize(stream, more);
      }
      if (decoder().flowController().consumeBytes(stream, count) || more > 0) {
        flushSoon();
      }
    } catch (Http2Exception e) {
      onError(context(), false, e);
    }
  }

  void reset(Http2Stream stream, long code) {
    if (alive(stream)) {
      resetStream(context(), stream.id(), code, context().newPromise());
      flushSoon();
    }
  }

  /** Runs an end's watcher soon, so that it is never called from within Netty's codec. */
  void wake(StreamEnd end) {
    awake.add(end);
    flushSoon();
  }

  /**
   * Once per turn of the loop, streams do their work, and all that they wrote goes out together.
   */
  private void flushSoon() {
    if (!due) {
      due = true;
      loop.after(Duration.ZERO, this::turn);
    }
  }

  private void turn() {
    while (!crowdedOut.isEmpty() && unwritten < MAX_UNWRITTEN) {
      StreamEnd first = crowdedOut.iterator().next();
      crowdedOut.remove(first);
      first.changed();
    }
    List<StreamEnd> ends = List.copyOf(awake);
    awake.clear();
    ends.forEach(StreamEnd::changed);
    due = false;
    if (!awake.isEmpty()) {
      flushSoon();
    }
    if (leaving && connection().numActiveStreams() == 0) {
      goodbye(Http2Error.NO_ERROR.code());
    }
    flush(context());
  }

  void ping() {
    encoder().writePing(context(), false, 0, context().newPromise());
    flushSoon();
  }

  /** Once the last stream has ended, asks the peer to close: only it knows when it has read all. */
  void leave() {
    leaving = true;
    flushSoon();
  }

  private void goodbye(long code) {
    if (!connection().goAwaySent() && context().channel().isActive()) {
      int last = connection().remote().lastStreamCreated();
      goAway(context(), last, code, Unpooled.EMPTY_BUFFER, context().newPromise());
    }
  }

  /** Notes why the link is about to close. The first reason stands. */
  void lost(String reason) {
    lossReason = lossReason == null ? reason : lossReason;
  }

  /** The cause for its streams once the link has closed, and null before. */
  @Nullable RelayCause loss() {
    return context().channel().isActive()
        ? null
        : new RelayCause(
            Kind.LINK_LOST,
            "",
            Objects.requireNonNullElse(lossReason, TlsTransport.CLOSED_BY_PEER));
  }

  /** Tells the agent that it has been replaced, if it still hears, and closes at once. */
  void dismiss() {
    lost(WAS_REPLACED);
    goodbye(REPLACED);
    flush(context());
    TlsTransport.cut(context().channel());
  }
}
