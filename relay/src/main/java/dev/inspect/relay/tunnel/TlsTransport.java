package dev.inspect.relay.tunnel;

import dev.inspect.relay.net.Errno;
import dev.inspect.relay.net.Loop;
import dev.inspect.relay.net.SocketEnd;
import io.netty.channel.AdaptiveRecvByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.EventLoop;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslHandler;
import java.nio.channels.ClosedChannelException;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.Supplier;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** The TLS connection under a link, with its heartbeat. HTTP/2 waits for the handshake. */
// Every outcome ends in the channel's close, which is listened for.
@SuppressWarnings("FutureReturnValueIgnored")
final class TlsTransport {
  static final Duration HANDSHAKE = Duration.ofSeconds(5);
  static final String CLOSED_BY_PEER = "closed by the other end";
  private static final Duration BEAT = Duration.ofSeconds(1);
  private static final int BEATS_PER_PING = 2;
  private static final int SILENT_BEATS = 10;

  /** Little waits unsent in the socket, where a busy stream's bytes would delay a quiet one's. */
  private static final int MAX_NOT_SENT = 256 << 10;

  /** The most that is read in one call. */
  private static final int MAX_READ = 256 << 10;

  /**
   * Why the connection closed.
   *
   * @param untrusted whether TLS itself failed, which trying again is unlikely to cure
   */
  record Loss(String reason, boolean untrusted) {}

  private final Loop loop;
  private final EpollSocketChannel channel;
  private Loop.Timer timer = Loop.Timer.NONE;
  private @Nullable Loss loss;
  private @Nullable TunnelLink carried;
  private int beats;
  private int silence;

  /** Takes over the socket. */
  TlsTransport(Loop loop, SocketEnd socket) {
    this.loop = loop;
    channel = new EpollSocketChannel(socket.detach());
    channel
        .config()
        .setTcpNotSentLowAt(MAX_NOT_SENT)
        .setWriteBufferWaterMark(new WriteBufferWaterMark(1 << 20, 2 << 20))
        .setRecvByteBufAllocator(new AdaptiveRecvByteBufAllocator(2048, 2048, MAX_READ));
  }

  /** Shakes hands, then adds the link. {@code onClose} runs once, however it ends. */
  void start(SslContext tls, Supplier<TunnelLink> links, Consumer<Loss> onClose) {
    SslHandler handler = tls.newHandler(Loop.allocator());
    handler.setHandshakeTimeoutMillis(0);
    handler
        .handshakeFuture()
        .addListener(
            done ->
                loop.guard(
                    () -> {
                      if (done.isSuccess()) {
                        carry(links.get());
                      } else {
                        fail(done.cause());
                      }
                    }));
    channel.pipeline().addLast(new ActivityHandler(), handler, new ErrorHandler());
    timer = loop.after(HANDSHAKE, () -> close("the TLS handshake timed out"));
    channel
        .closeFuture()
        .addListener(
            // Netty reports the cause of a close just after the close itself.
            done -> loop.execute(() -> closed(onClose)));
    EventLoop thread = loop.thread();
    thread.register(channel);
  }

  private void closed(Consumer<Loss> onClose) {
    timer.cancel();
    onClose.accept(loss == null ? new Loss(CLOSED_BY_PEER, false) : loss);
  }

  private void carry(TunnelLink link) {
    timer.cancel();
    carried = link;
    channel.pipeline().addLast(link);
    beat(link);
  }

  /** Counts beats and not time, so that a pause of this process is not held against the peer. */
  private void beat(TunnelLink link) {
    if (silence++ >= SILENT_BEATS) {
      close("nothing heard for " + SILENT_BEATS + " s");
      return;
    }
    if (++beats % BEATS_PER_PING == 0) {
      link.ping();
    }
    timer = loop.after(BEAT, () -> beat(link));
  }

  private void fail(Throwable thrown) {
    Throwable cause = thrown;
    boolean untrusted = false;
    for (Throwable e = thrown; e != null; e = e.getCause()) {
      untrusted |= e instanceof SSLException;
      cause = e;
    }
    if (!(cause instanceof ClosedChannelException)) {
      note(new Loss(untrusted ? "TLS failed" : Errno.reason(cause), untrusted));
    }
    // The alert that tells the peer why is written after this returns.
    loop.execute(this::close);
  }

  void close(String reason) {
    note(new Loss(reason, false));
    close();
  }

  private void note(Loss first) {
    if (loss == null) {
      loss = first;
      if (carried != null) {
        carried.lost(first.reason());
      }
    }
  }

  private void close() {
    cut(channel);
  }

  /** Closes the socket now. The handlers would wait to flush their farewells to a dead peer. */
  static void cut(Channel channel) {
    ChannelHandlerContext first = channel.pipeline().firstContext();
    if (first != null) {
      first.close();
    }
  }

  /** Any byte is a sign of life: on a slow link a ping may be far back in the queue. */
  private final class ActivityHandler extends ChannelInboundHandlerAdapter {
    @Override
    public void channelRead(ChannelHandlerContext context, Object bytes) {
      silence = 0;
      context.fireChannelRead(bytes);
    }
  }

  private final class ErrorHandler extends ChannelInboundHandlerAdapter {
    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      fail(cause);
    }
  }
}
